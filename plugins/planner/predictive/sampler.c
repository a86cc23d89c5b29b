/* Where the tree grows next. A sample is one of:
 *   1. a pose in the goal;
 *   2. a state of the best plan, a little moved;
 *   3. a state that a good node can reach, on the route or across the road;
 *   4. with no guidance, any state along the route.
 * Some go on from their node as a driver would, so that a whole plan is found early. */
#include "sampler.h"
#include "pursuit.h"

/* Shares of the samples. The goal's is taken from that of the best plan. */
static const struct {
    double goal, near_best, driving_on;
    double carried_on; /* of the others */
} MIX = {.goal = 0.1, .near_best = 0.35, .driving_on = 0.05, .carried_on = 0.25};

/* Where across the road a sample lies. The shares are summed; the rest is beside the node's own offset. */
static const struct {
    double on_route, own_lane, other_lane;
    double lane_reach, route_reach; /* m: from the node's offset, and from the route */
    double spread, skew;            /* m, and at most so many rad for each of them */
    double snap, snap_angle;        /* m and rad, within which a pose goes to a lane's middle */
    double near_route, return_length,
        on_it; /* m: a smaller offset fades over that length, down to the last */
} ACROSS = {.on_route = 0.35,
            .own_lane = 0.6,
            .other_lane = 0.75,
            .lane_reach = 5,
            .route_reach = 7,
            .spread = 1,
            .skew = 0.1,
            .snap = 2,
            .snap_angle = 0.5,
            .near_route = 2,
            .return_length = 8,
            .on_it = 0.1};

/* How a sample is reached from its node. */
static const struct {
    cmb_interval seconds;
    double last_edge;            /* s; an edge that would leave less goes on to the horizon */
    double gentle, spread;       /* the share of accelerations that are normal, and their m/s^2 */
    double hard;                 /* share of the vehicle's limits, within which the others lie */
    cmb_interval stopping;       /* the mean speed of a stop, over the first */
    double short_move, straight; /* m, and the share of such moves that stay on their arc */
} REACH = {.seconds = {0.8, 3.5},
           .last_edge = 0.6,
           .gentle = 0.75,
           .spread = 1.2,
           .hard = 0.55,
           .stopping = {0.42, 0.55},
           .short_move = 4,
           .straight = 0.8};

/* Which node a sample starts from. */
static const struct {
    double root, best_plan; /* shares */
    double step_back;       /* the chance of each step towards the root, on the best plan */
    int rivals;
    double earlier, dearer; /* s and cost, by which a rival may be worse */
} PICK = {.root = 0.15, .best_plan = 0.25, .step_back = 0.7, .rivals = 8, .earlier = 0.5, .dearer = 30};

/* How a state of the best plan is moved. */
static const struct {
    double at_node;     /* share; the others lie in the later part of an edge */
    cmb_interval part;  /* that part, and also the share of the heading's skew that is kept */
    double along, left; /* deviations: m for each second ahead, and m */
} NUDGE = {.at_node = 0.6, .part = {0.3, 1}, .along = 0.5, .left = 0.3};

/* The driver who goes on from a node. */
static const struct {
    cmb_interval seconds, hasty_seconds, acceleration; /* s, s, m/s^2 */
    cmb_interval eagerness; /* share of the wanted change of speed that an edge makes */
    double usual_pace;      /* share, while no plan is sound */
    cmb_interval haste;     /* times the route's speed, in the others */
    double stopping;        /* m/s^2 */
    double goal_sight;      /* m beyond a second's travel, from which it aims for the goal */
    cmb_interval lateness;  /* s, of its arrival there */
} DRIVER = {.seconds = {1.5, 3},
            .hasty_seconds = {0.8, 3},
            .acceleration = {-3, 2},
            .eagerness = {0.2, 1},
            .usual_pace = 0.4,
            .haste = {0.5, 2},
            .stopping = 1.5,
            .goal_sight = 5,
            .lateness = {-0.2, 0.4}};

/* Its styles in a bend, as pursuit.h has them. */
static const struct {
    double turn, sight, longest; /* rad within so many s make a bend, which is driven for so many s at most */
    double straight;             /* 1/m, at which it is over */
    cmb_interval lookahead, gain, width, haste;
    double least_cornering, grip; /* m/s^2, and the share of the vehicle's limit that is the most */
} BEND = {.turn = 0.4,
          .sight = 3,
          .longest = 6,
          .straight = 0.02,
          .lookahead = {0.4, 1.2},
          .gain = {1, 2},
          .width = {-0.3, 1.6},
          .haste = {0.7, 1.4},
          .least_cornering = 1.5,
          .grip = 0.8};

static const double SLOW = 2;             /* m/s: a slower vehicle looks as far ahead */
static const double UNGUIDED_HASTE = 1.5; /* times the route's speed, that plain RRT* draws up to */
static const double GOAL_INSET = 0.5;     /* m/s, inside a goal's speeds */
static const cmb_interval ANY_SPEED = {0, INFINITY}, AT_REST = {0, 0};

static double uniform(sampler *self, double low, double high)
{
    return cmb_random_uniform(&self->random, low, high);
}

static double within(sampler *self, cmb_interval range)
{
    return uniform(self, range.low, range.high);
}

static bool chance(sampler *self, double probability)
{
    return cmb_random_chance(&self->random, probability);
}

static double on_grid(double time)
{
    return round(time / TICK) * TICK;
}

static const course *course_of(const sampler *self)
{
    return self->tree->costs->course;
}

/* The middle of the lane at a pose, if that runs about the same way, with or against the traffic. */
static cmb_pose snap_to_lane(const sampler *self, cmb_pose pose)
{
    double along = 0;
    int32_t lane = cmb_network_locate(self->network, (cmb_pose){pose.x, pose.y, NAN}, ACROSS.snap, &along);
    if (lane < 0)
        return pose;
    cmb_pose centre = cmb_curve_pose(&self->network->centres[lane], along);
    double skew = remainder(centre.yaw - pose.yaw, CMB_PI);
    return fabs(skew) > ACROSS.snap_angle ? pose : (cmb_pose){centre.x, centre.y, pose.yaw + skew};
}

/* On the route, at the same offset, or elsewhere across the road. */
static cmb_pose pose_across(sampler *self, double along, double offset)
{
    double choice = uniform(self, 0, 1);
    if (choice < ACROSS.on_route)
        return course_pose(course_of(self), along, 0);
    if (choice < ACROSS.own_lane)
        return snap_to_lane(self, course_pose(course_of(self), along, offset));
    if (choice < ACROSS.other_lane) {
        offset += uniform(self, -ACROSS.lane_reach, ACROSS.lane_reach);
        offset = cmb_clamp(offset, -ACROSS.route_reach, ACROSS.route_reach);
        return snap_to_lane(self, course_pose(course_of(self), along, offset));
    }
    double shift = cmb_random_normal(&self->random, ACROSS.spread);
    cmb_pose pose = course_pose(course_of(self), along, offset + shift);
    pose.yaw += shift * uniform(self, 0, ACROSS.skew);
    return pose;
}

static double time_after(sampler *self, const node *from, cmb_interval seconds)
{
    double time = on_grid(from->state.time + within(self, seconds)), end = self->tree->end_time;
    return time > end - REACH.last_edge ? end : time;
}

/* A state that a node reaches at a steady acceleration, or else by stopping, or by standing on. */
static sample reach_from(sampler *self, const node *from, double time, double acceleration, bool explores)
{
    const course *route = course_of(self);
    double seconds = time - from->state.time, speed = from->state.speed;
    double distance = (speed + acceleration * seconds / 2) * seconds,
           last = fmax(route->length, from->trail.along);
    bool stops = speed + acceleration * seconds <= 0;
    if (stops && speed == 0)
        return sample_at(from->state.pose, time, AT_REST);
    if (stops) {
        time = fmin(on_grid(from->state.time + fmax(-speed / acceleration, 3 * TICK)), time);
        distance = speed * (time - from->state.time) * within(self, REACH.stopping);
    }
    double along = from->trail.along + distance,
           offset = course_place(route, cmb_place(from->state.pose), from->trail.along).y;
    if (route->ends && along > last) {
        along = last;
        stops = true;
    }

    double turn = cmb_wrap(course_stone(route, along)->yaw - course_stone(route, from->trail.along)->yaw);

    /* A short move has no room to go sideways. */
    if (distance < REACH.short_move && chance(self, REACH.straight)) {
        cmb_pose pose = cmb_pose_along_arc(from->state.pose, turn / fmax(distance, 0.1), distance);
        return sample_at(pose, time, stops ? AT_REST : ANY_SPEED);
    }
    double kept = fabs(offset) < ACROSS.near_route ? offset * exp(-distance / ACROSS.return_length) : offset;
    cmb_pose pose = explores ? pose_across(self, along, offset)
                             : course_pose(route, along, fabs(kept) < ACROSS.on_it ? 0 : kept);
    return sample_at(pose, time, stops ? AT_REST : ANY_SPEED);
}

/* Mostly the better of a few nodes at a random time, so that the tree grows from its good branches. */
static const node *pick_node(sampler *self)
{
    const tree *grown = self->tree;
    const node *picked = &grown->nodes[cmb_random_below(&self->random, grown->count)];
    if (chance(self, PICK.root))
        return grown->nodes;
    if (chance(self, PICK.best_plan)) {
        for (picked = &grown->nodes[grown->best]; picked->parent != NO_NODE && chance(self, PICK.step_back);)
            picked = &grown->nodes[picked->parent];
        return picked;
    }
    for (int rival = 0; rival < PICK.rivals; rival++) {
        const node *other = &grown->nodes[cmb_random_below(&self->random, grown->count)];
        if (other->state.time > picked->state.time - PICK.earlier &&
            other->cost < picked->cost + PICK.dearer && other->trail.risk <= picked->trail.risk)
            picked = other->state.time < grown->end_time ? other : picked;
    }
    return picked;
}

static sample sample_reachable(sampler *self)
{
    const cmb_vehicle *vehicle = self->tree->costs->vehicle;
    const node *from = pick_node(self);
    double acceleration = chance(self, REACH.gentle) ? cmb_random_normal(&self->random, REACH.spread)
                                                     : REACH.hard * uniform(self, -vehicle->max_deceleration,
                                                                            vehicle->max_acceleration);
    return reach_from(self, from, time_after(self, from, REACH.seconds), acceleration, true);
}

/* What plain RRT* draws: any place along the route, at any time and speed. */
static sample sample_uniform(sampler *self)
{
    const node *root = self->tree->nodes;
    double fastest = UNGUIDED_HASTE * fmax(root->state.speed, course_of(self)->stones[0].speed) + SLOW;
    double farthest =
        fmin(fastest * (self->tree->end_time - root->state.time), (double)course_of(self)->count - 1);
    double speed = uniform(self, 0, fastest), along = uniform(self, 0, farthest);
    double time = time_after(self, root, (cmb_interval){TICK, self->tree->end_time - root->state.time});
    return sample_at(pose_across(self, along, 0), time, (cmb_interval){speed, speed});
}

/* A node of the best plan, a little moved. */
static sample sample_near_best(sampler *self)
{
    const tree *grown = self->tree;
    const node *end = &grown->nodes[grown->best];
    while (end->parent != 0 && chance(self, PICK.step_back))
        end = &grown->nodes[end->parent];
    double into =
        on_grid(end->edge.motion.duration * (chance(self, NUDGE.at_node) ? 1 : within(self, NUDGE.part)));
    car_state near = line_at(&end->edge, grown->nodes[end->parent].state.time, into);
    cmb_pose shift = {
        cmb_random_normal(&self->random, NUDGE.along * (near.time - grown->nodes[0].state.time)), 0, 0};
    cmb_point place = course_place(course_of(self), cmb_place(near.pose),
                                   end->trail.along - near.speed * (end->state.time - near.time));
    double left = chance(self, 0.5) ? place.y + cmb_random_normal(&self->random, NUDGE.left)
                                    : place.y * uniform(self, 0, 1);
    cmb_pose pose = course_pose(course_of(self), place.x + shift.x, left);
    pose.yaw +=
        cmb_wrap(near.pose.yaw - course_pose(course_of(self), place.x, 0).yaw) * within(self, NUDGE.part);
    return sample_at(pose, near.time, ANY_SPEED);
}

/* The goal's pose nearest to a place on the course, at a time. */
static sample goal_near(const sampler *self, double along, double time)
{
    const course *route = course_of(self);
    const goal_pose *nearest = route->targets;
    for (const goal_pose *target = nearest; target < route->targets + route->target_count; target++)
        nearest = fabs(target->along - along) <= fabs(nearest->along - along) ? target : nearest;
    const cmb_goal_region *region = nearest->region;
    if (!region)
        return sample_at(nearest->pose, time, AT_REST);
    double inset = fmin((region->speed.high - region->speed.low) / 2, GOAL_INSET);
    return (sample){nearest->pose,
                    on_grid(cmb_clamp(time, region->time.low, region->time.high)),
                    {region->speed.low > 0 ? region->speed.low + inset : 0, region->speed.high - inset},
                    0};
}

static sample sample_goal(sampler *self)
{
    const course *route = course_of(self);
    double first = fmax(route->goal_time.low, self->tree->nodes[0].state.time + TICK);
    double time = on_grid(uniform(self, first, fmin(route->goal_time.high, self->tree->end_time)));
    return goal_near(self, uniform(self, route->goal_along.low - 1, route->goal_along.high + 1), time);
}

static bool goal_is_in_reach(const sampler *self)
{
    return course_of(self)->target_count && course_of(self)->goal_time.low <= self->tree->end_time + 1e-6;
}

static bool bend_lies_ahead(const sampler *self, const node *from)
{
    double ahead = from->trail.along + fmax(from->state.speed, SLOW) * BEND.sight;
    return fabs(cmb_wrap(course_stone(course_of(self), ahead)->yaw -
                         course_stone(course_of(self), from->trail.along)->yaw)) > BEND.turn;
}

/* Takes a bend by pure pursuit, in a random style. Returns the last node, and counts the samples. */
static size_t take_bend(sampler *self, size_t index, int *samples)
{
    const node *from = &self->tree->nodes[index];
    pursuit driver = {.state = from->state, .trail = from->trail};
    driver.lookahead = within(self, BEND.lookahead);
    driver.gain = within(self, BEND.gain);
    driver.width = within(self, BEND.width);
    driver.cornering =
        uniform(self, BEND.least_cornering, BEND.grip * self->tree->costs->vehicle->max_lateral_acceleration);
    driver.haste = within(self, BEND.haste);
    for (double until = fmin(driver.state.time + BEND.longest, self->tree->end_time);
         driver.state.time < until - 1e-6;) {
        pursuit_advance(&driver, course_of(self), until);
        sample next = sample_of(&driver.state);
        ++*samples;
        index = tree_add(self->tree, &next);
        if (index == NO_NODE || (fabs(driver.trail.curvature) < BEND.straight &&
                                 !bend_lies_ahead(self, &self->tree->nodes[index])))
            break;
    }
    return index;
}

/* From a new node on as a driver would: along the route, towards its speed, and into the goal. While no
 * plan is sound, it also tries other paces. */
static int carry_on(sampler *self, size_t index)
{
    const course *route = course_of(self);
    double haste =
        tree_is_solved(self->tree) || chance(self, DRIVER.usual_pace) ? 1 : within(self, DRIVER.haste);
    int samples = 0;
    for (; index != NO_NODE; samples++) {
        node from = self->tree->nodes[index];
        if (from.in_goal || from.state.time >= self->tree->end_time - 1e-6)
            break;
        if (bend_lies_ahead(self, &from) && chance(self, 0.5)) {
            index = take_bend(self, index, &samples);
            continue;
        }
        double time = time_after(self, &from, haste == 1 ? DRIVER.seconds : DRIVER.hasty_seconds),
               seconds = time - from.state.time;
        double wanted = haste * course_stone(route, from.trail.along + from.state.speed * seconds)->speed;
        double acceleration =
            cmb_clamp((wanted - from.state.speed) / seconds * within(self, DRIVER.eagerness),
                      DRIVER.acceleration.low, DRIVER.acceleration.high);
        sample next = reach_from(self, &from, time,
                                 wanted == 0 ? fmin(acceleration, -DRIVER.stopping) : acceleration, false);
        double along = from.trail.along + from.state.speed * seconds;
        if (goal_is_in_reach(self) && time + 1 >= route->goal_time.low &&
            along + from.state.speed + DRIVER.goal_sight > route->goal_along.low) {
            double arrival = from.state.time + fmax(route->goal_along.low + 1 - from.trail.along, 2) /
                                                   fmax(from.state.speed, 1);
            arrival = cmb_clamp(arrival + within(self, DRIVER.lateness), route->goal_time.low,
                                route->goal_time.high);
            sample goal = goal_near(self, from.trail.along + from.state.speed * (arrival - from.state.time),
                                    on_grid(arrival));
            if (tree_add(self->tree, &goal) != NO_NODE)
                return samples + 1;
        }
        index = tree_add(self->tree, &next);
    }
    return samples;
}

void sampler_extend(sampler *self, size_t index)
{
    const node *last = &self->tree->nodes[index];
    if (last->in_goal || last->state.time > self->tree->end_time - 1e-6)
        return;
    sample onward = reach_from(self, last, self->tree->end_time, 0, false);
    tree_add(self->tree, &onward);
}

int sampler_grow(sampler *self)
{
    double choice = uniform(self, 0, 1);
    sample drawn;
    if (choice > 1 - MIX.driving_on && self->tree->guided)
        return 1 + carry_on(self, (size_t)(pick_node(self) - self->tree->nodes));
    if (choice < MIX.goal && goal_is_in_reach(self))
        drawn = sample_goal(self);
    else if (!self->tree->guided)
        drawn = sample_uniform(self);
    else if (choice < MIX.near_best && self->tree->best != 0)
        drawn = sample_near_best(self);
    else
        drawn = sample_reachable(self);
    size_t added = tree_add(self->tree, &drawn);
    return 1 + (self->tree->guided && chance(self, MIX.carried_on) ? carry_on(self, added) : 0);
}
