#include "sampler.h"
#include "pursuit.h"

#define BEND 0.4       /* rad */
#define SIDE_REACH 7.0 /* m, from the route */

static const cmb_interval ANY_SPEED = {0, INFINITY}, AT_REST = {0, 0};

static double uniform(sampler *self, double low, double high)
{
    return cmb_random_uniform(&self->random, low, high);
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
    int32_t lane = cmb_network_locate(self->network, (cmb_pose){pose.x, pose.y, NAN}, 2, &along);
    if (lane < 0)
        return pose;
    cmb_pose centre = cmb_curve_pose(&self->network->centres[lane], along);
    double skew = remainder(centre.yaw - pose.yaw, CMB_PI);
    return fabs(skew) > 0.5 ? pose : (cmb_pose){centre.x, centre.y, pose.yaw + skew};
}

/* On the route, at the same offset, or elsewhere across the road. */
static cmb_pose pose_across(sampler *self, double along, double offset)
{
    double choice = uniform(self, 0, 1);
    if (choice < 0.35)
        return course_pose(course_of(self), along, 0);
    if (choice < 0.6)
        return snap_to_lane(self, course_pose(course_of(self), along, offset));
    if (choice < 0.75)
        return snap_to_lane(self,
                            course_pose(course_of(self), along,
                                        cmb_clamp(offset + uniform(self, -5, 5), -SIDE_REACH, SIDE_REACH)));
    double shift = cmb_random_normal(&self->random, 1);
    cmb_pose pose = course_pose(course_of(self), along, offset + shift);
    pose.yaw += shift * uniform(self, 0, 0.1);
    return pose;
}

static double time_after(sampler *self, const node *from, double shortest, double longest)
{
    double time = on_grid(from->state.time + uniform(self, shortest, longest)), end = self->tree->end_time;
    return time > end - 0.6 ? end : time;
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
        distance = speed * (time - from->state.time) * uniform(self, 0.42, 0.55);
    }
    double along = from->trail.along + distance,
           offset = course_place(route, cmb_place(from->state.pose), from->trail.along).y;
    if (route->ends && along > last) {
        along = last;
        stops = true;
    }

    double turn = cmb_wrap(course_stone(route, along)->yaw - course_stone(route, from->trail.along)->yaw);

    /* A short move has no room to go sideways. */
    if (distance < 4 && chance(self, 0.8)) {
        cmb_pose pose = cmb_pose_along_arc(from->state.pose, turn / fmax(distance, 0.1), distance);
        return sample_at(pose, time, stops ? AT_REST : ANY_SPEED);
    }
    double kept = fabs(offset) < 2 ? offset * exp(-distance / 8) : offset;
    cmb_pose pose =
        explores ? pose_across(self, along, offset) : course_pose(route, along, fabs(kept) < 0.1 ? 0 : kept);
    return sample_at(pose, time, stops ? AT_REST : ANY_SPEED);
}

/* Mostly the better of a few nodes at a random time, so that the tree grows from its good branches. */
static const node *pick_node(sampler *self)
{
    const tree *grown = self->tree;
    const node *picked = &grown->nodes[cmb_random_below(&self->random, grown->count)];
    if (chance(self, 0.15))
        return grown->nodes;
    if (chance(self, 0.25)) {
        for (picked = &grown->nodes[grown->best]; picked->parent != NO_NODE && chance(self, 0.7);)
            picked = &grown->nodes[picked->parent];
        return picked;
    }
    for (int rival = 0; rival < 8; rival++) {
        const node *other = &grown->nodes[cmb_random_below(&self->random, grown->count)];
        if (other->state.time > picked->state.time - 0.5 && other->cost < picked->cost + 30 &&
            other->trail.risk <= picked->trail.risk)
            picked = other->state.time < grown->end_time ? other : picked;
    }
    return picked;
}

static sample sample_reachable(sampler *self)
{
    const cmb_vehicle *vehicle = self->tree->costs->vehicle;
    const node *from = pick_node(self);
    double acceleration = chance(self, 0.75)
                              ? cmb_random_normal(&self->random, 1.2)
                              : 0.55 * uniform(self, -vehicle->max_deceleration, vehicle->max_acceleration);
    return reach_from(self, from, time_after(self, from, 0.8, 3.5), acceleration, true);
}

/* What plain RRT* draws: any place along the route, at any time and speed. */
static sample sample_uniform(sampler *self)
{
    const node *root = self->tree->nodes;
    double fastest = 1.5 * fmax(root->state.speed, course_of(self)->stones[0].speed) + 2;
    double farthest =
        fmin(fastest * (self->tree->end_time - root->state.time), (double)course_of(self)->count - 1);
    double speed = uniform(self, 0, fastest), along = uniform(self, 0, farthest);
    double time = time_after(self, root, TICK, self->tree->end_time - root->state.time);
    return sample_at(pose_across(self, along, 0), time, (cmb_interval){speed, speed});
}

/* A node of the best plan, a little moved. */
static sample sample_near_best(sampler *self)
{
    const tree *grown = self->tree;
    const node *end = &grown->nodes[grown->best];
    while (end->parent != 0 && chance(self, 0.7))
        end = &grown->nodes[end->parent];
    double into = on_grid(end->edge.motion.duration * (chance(self, 0.6) ? 1 : uniform(self, 0.3, 1)));
    car_state near = line_at(&end->edge, grown->nodes[end->parent].state.time, into);
    cmb_pose shift = {cmb_random_normal(&self->random, 0.5 * (near.time - grown->nodes[0].state.time)), 0, 0};
    cmb_point place = course_place(course_of(self), cmb_place(near.pose),
                                   end->trail.along - near.speed * (end->state.time - near.time));
    double left =
        chance(self, 0.5) ? place.y + cmb_random_normal(&self->random, 0.3) : place.y * uniform(self, 0, 1);
    cmb_pose pose = course_pose(course_of(self), place.x + shift.x, left);
    pose.yaw +=
        cmb_wrap(near.pose.yaw - course_pose(course_of(self), place.x, 0).yaw) * uniform(self, 0.3, 1);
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
    double inset = fmin((region->speed.high - region->speed.low) / 2, 0.5);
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

static bool bend_lies_ahead(const sampler *self, const node *from, double seconds)
{
    double ahead = from->trail.along + fmax(from->state.speed, 2) * seconds;
    return fabs(cmb_wrap(course_stone(course_of(self), ahead)->yaw -
                         course_stone(course_of(self), from->trail.along)->yaw)) > BEND;
}

/* Takes a bend by pure pursuit, in a random style. Returns the last node, and counts the samples. */
static size_t take_bend(sampler *self, size_t index, int *samples)
{
    const node *from = &self->tree->nodes[index];
    pursuit driver = {.state = from->state, .trail = from->trail};
    driver.lookahead = uniform(self, 0.4, 1.2);
    driver.gain = uniform(self, 1, 2);
    driver.width = uniform(self, -0.3, 1.6);
    driver.cornering = uniform(self, 1.5, 0.8 * self->tree->costs->vehicle->max_lateral_acceleration);
    driver.haste = uniform(self, 0.7, 1.4);
    for (double until = fmin(driver.state.time + 6, self->tree->end_time);
         driver.state.time < until - 1e-6;) {
        pursuit_advance(&driver, course_of(self), until);
        sample next = sample_of(&driver.state);
        ++*samples;
        index = tree_add(self->tree, &next);
        if (index == NO_NODE ||
            (fabs(driver.trail.curvature) < 0.02 && !bend_lies_ahead(self, &self->tree->nodes[index], 3)))
            break;
    }
    return index;
}

/* From a new node on as a driver would: along the route, towards its speed, and into the goal. While no
 * plan is sound, it also tries other paces. */
static int carry_on(sampler *self, size_t index)
{
    const course *route = course_of(self);
    double haste = tree_is_solved(self->tree) || chance(self, 0.4) ? 1 : uniform(self, 0.5, 2);
    int samples = 0;
    for (; index != NO_NODE; samples++) {
        node from = self->tree->nodes[index];
        if (from.in_goal || from.state.time >= self->tree->end_time - 1e-6)
            break;
        if (bend_lies_ahead(self, &from, 3) && chance(self, 0.5)) {
            index = take_bend(self, index, &samples);
            continue;
        }
        double time = time_after(self, &from, haste == 1 ? 1.5 : 0.8, 3), seconds = time - from.state.time;
        double wanted = haste * course_stone(route, from.trail.along + from.state.speed * seconds)->speed;
        double acceleration = cmb_clamp((wanted - from.state.speed) / seconds * uniform(self, 0.2, 1), -3, 2);
        sample next =
            reach_from(self, &from, time, wanted == 0 ? fmin(acceleration, -1.5) : acceleration, false);
        double along = from.trail.along + from.state.speed * seconds;
        if (goal_is_in_reach(self) && time + 1 >= route->goal_time.low &&
            along + from.state.speed + 5 > route->goal_along.low) {
            double arrival = from.state.time + fmax(route->goal_along.low + 1 - from.trail.along, 2) /
                                                   fmax(from.state.speed, 1);
            arrival =
                cmb_clamp(arrival + uniform(self, -0.2, 0.4), route->goal_time.low, route->goal_time.high);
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
    if (choice > 0.95 && self->tree->guided)
        return 1 + carry_on(self, (size_t)(pick_node(self) - self->tree->nodes));
    if (choice < 0.1 && goal_is_in_reach(self))
        drawn = sample_goal(self);
    else if (!self->tree->guided)
        drawn = sample_uniform(self);
    else if (choice < 0.35 && self->tree->best != 0)
        drawn = sample_near_best(self);
    else
        drawn = sample_reachable(self);
    size_t added = tree_add(self->tree, &drawn);
    return 1 + (self->tree->guided && chance(self, 0.25) ? carry_on(self, added) : 0);
}
