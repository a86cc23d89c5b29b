/* Drivers who keep to lanes: they follow by the intelligent driver model, and change lanes by MOBIL (Kesting,
 * Treiber and Helbing 2007) with no politeness. */
#include "traffic.h"

#define ACCELERATION 1.5    /* m/s^2 */
#define BRAKING 2.0         /* m/s^2, in comfort */
#define HARD_BRAKING 4.0    /* m/s^2, that a driver asks of itself or of another */
#define CORNERING 2.5       /* m/s^2 */
#define STANDING_GAP 2.0    /* m */
#define HEADWAY 1.4         /* s */
#define CHANGE_GAIN 0.3     /* m/s^2, for which a driver changes lane */
#define CHANGE_SLOPE 0.2    /* m sideways for each metre ahead, at most */
#define CHANGE_SPEED 1.0    /* m/s sideways */
#define LOOK_STEP 2.0       /* m */
#define OUT_OF_THE_WAY 50.0 /* m */
#define SIDE_MARGIN 0.3     /* m */

typedef struct {
    double gap, speed;
} leader;

double idm_acceleration(double speed, double wanted_speed, double gap, double leader_speed)
{
    double closing = speed * (speed - leader_speed) / (2 * sqrt(ACCELERATION * BRAKING));
    double wanted_gap = STANDING_GAP + fmax(speed * HEADWAY + closing, 0);
    double free_road = fmax(1 - cmb_square(cmb_square(speed / wanted_speed)), -BRAKING / ACCELERATION);
    return ACCELERATION * (free_road - cmb_square(wanted_gap / fmax(gap, 0.01)));
}

static const cmb_lane *lane_of(const traffic *self, int32_t lane)
{
    return &self->scene->map.lanes.items[lane];
}

static const cmb_curve *centre_of(const traffic *self, int32_t lane)
{
    return &self->scene->network.centres[lane];
}

/* -1 where the lane ends, or leads away from the driver's destination. */
static int32_t next_lane(const traffic *self, const scene_actor *actor, int32_t lane)
{
    int32_t next = cmb_network_next(&self->scene->network, actor->costs, lane);
    return next >= 0 && actor->costs && actor->costs[lane] > 0 && isinf(actor->costs[next]) ? -1 : next;
}

static void take_lane(traffic *self, scene_actor *actor, int32_t lane)
{
    const cmb_lane *taken = lane_of(self, lane);
    actor->lane = lane;
    actor->next_lane = next_lane(self, actor, lane);
    if (!actor->costs && taken->successor_count > 1)
        actor->next_lane = taken->successors[cmb_random_below(&self->random, taken->successor_count)];
    if (!taken->junction)
        actor->right_of_way = taken->right_of_way;
}

/* Draws the lanes ahead of a place. Returns whether they reach a junction. */
static bool draw_ahead(const traffic *self, const scene_actor *actor, int32_t lane, double along,
                       cmb_curve *ahead)
{
    int steps = (int)(fmax(70, 6 * actor->object.speed) / LOOK_STEP);
    bool junction = false;
    ahead->count = 0;
    for (int step = 0; step <= steps; step++, along += LOOK_STEP) {
        for (double length; along > (length = cmb_curve_length(centre_of(self, lane)));) {
            int32_t next = lane == actor->lane ? actor->next_lane : next_lane(self, actor, lane);
            if (next < 0)
                break;
            along -= length;
            lane = next;
        }
        junction |= lane_of(self, lane)->junction;
        cmb_curve_add(ahead, cmb_curve_point(centre_of(self, lane), along));
    }
    return junction;
}

void driver_look(const traffic *self, road_user *user)
{
    const scene_actor *actor = user->actor;
    if (actor->kind != DRIVEN)
        return;
    user->near_junction = draw_ahead(self, actor, actor->lane, actor->along, &user->ahead);
    user->right_of_way = actor->right_of_way;
}

/* How far along a way a shape begins to block a body of some width; INFINITY if it does not. */
static double blocked_at(const cmb_curve *way, cmb_polygon shape, double width)
{
    cmb_interval along = {INFINITY, -INFINITY}, across = along;
    double nearest = INFINITY;
    for (size_t i = 0; i < shape.count; i++) {
        cmb_curve_place place = cmb_curve_locate(way, shape.points[i], 0, INFINITY);
        along = (cmb_interval){fmin(along.low, place.along), fmax(along.high, place.along)};
        across = (cmb_interval){fmin(across.low, place.lateral), fmax(across.high, place.lateral)};
        nearest = fmin(nearest, place.distance);
    }
    double half = width / 2 + SIDE_MARGIN;
    bool blocks = across.low < half && across.high > -half && along.low + along.high > 0 && nearest < 10;
    return blocks ? along.low : INFINITY;
}

static leader leader_on(const traffic *self, const cmb_object *own, const cmb_curve *way)
{
    leader found = {INFINITY, 0};
    cmb_bounds bounds = cmb_bounds_of(way->points, way->count);
    for (size_t i = 0; i < self->user_count; i++) {
        const cmb_object *other = &self->users[i].object;
        cmb_point place = cmb_place(other->pose), corners[4];
        if (other->id == own->id || !cmb_bounds_near(bounds, (cmb_bounds){place, place}, other->length + 2))
            continue;
        object_corners(other, corners);
        double along = blocked_at(way, (cmb_polygon){corners, 4}, own->width);
        if (along < found.gap)
            found = (leader){along, other->speed * cos(other->pose.yaw - cmb_curve_pose(way, along).yaw)};
    }
    for (size_t i = 0; i < self->scene->obstacles.count; i++) {
        const cmb_obstacle *obstacle = &self->scene->obstacles.items[i];
        double along =
            obstacle->kind == CMB_OBSTACLE ? blocked_at(way, obstacle->outline, own->width) : INFINITY;
        if (along < found.gap)
            found = (leader){along, 0};
    }
    found.gap -= own->length / 2;
    return found;
}

static double wanted_speed(const traffic *self, const scene_actor *actor, const cmb_curve *way)
{
    double limit = lane_of(self, actor->lane)->speed_limit;
    double squared = cmb_square(limit > 0 ? fmin(limit, actor->cruise) : actor->cruise);
    for (size_t i = 1; i + 1 < way->count; i++) {
        cmb_point before = cmb_sub(way->points[i], way->points[i - 1]);
        double bend =
            fabs(cmb_cross(before, cmb_sub(way->points[i + 1], way->points[i]))) / pow(LOOK_STEP, 3);
        squared = fmin(squared, CORNERING / fmax(bend, 1e-9) + BRAKING * way->along[i - 1]);
    }
    return sqrt(squared);
}

static double following(const traffic *self, const scene_actor *actor, const cmb_curve *way)
{
    leader ahead = leader_on(self, &actor->object, way);
    return idm_acceleration(actor->object.speed, wanted_speed(self, actor, way), ahead.gap, ahead.speed);
}

/* Whether a body on a lane overlaps nobody, and makes nobody behind it brake hard. */
static bool has_room(const traffic *self, const cmb_object *own, cmb_pose pose)
{
    for (size_t i = 0; i < self->user_count; i++) {
        const road_user *user = &self->users[i];
        const cmb_object *other = &user->object;
        cmb_pose local = cmb_pose_relative(pose, other->pose);
        double gap = fabs(local.x) - (own->length + other->length) / 2;
        double bound_for = local.y - (user->actor ? user->actor->offset : 0);
        double apart = fmin(fabs(local.y), fabs(bound_for)) - (own->width + other->width) / 2;
        if (other->id == own->id || apart > SIDE_MARGIN)
            continue;
        bool follows = local.x < 0 && cos(local.yaw) > 0 && other->speed > 0;
        if (gap < 1 ||
            (follows && idm_acceleration(other->speed, other->speed, gap, own->speed) < -HARD_BRAKING))
            return false;
    }
    return true;
}

static void place_on_lane(const traffic *self, scene_actor *actor, double slope)
{
    cmb_pose centre = cmb_curve_pose(centre_of(self, actor->lane), actor->along);
    actor->object.pose = cmb_pose_compose(centre, (cmb_pose){0, actor->offset, atan(slope)});
}

/* Nobody appears close to the ego, whose planner could not have seen it coming. */
static bool find_place(traffic *self, scene_actor *actor)
{
    actor->lane = scene_draw_place(self->scene, &self->random, &actor->along);
    actor->offset = actor->waited = 0;
    return actor->lane >= 0 &&
           (!self->scene->has_ego || cmb_distance(cmb_curve_point(centre_of(self, actor->lane), actor->along),
                                                  cmb_place(self->users[0].object.pose)) > OUT_OF_THE_WAY);
}

bool driver_enter(traffic *self, scene_actor *actor)
{
    if (actor->anywhere && !find_place(self, actor))
        return false;
    take_lane(self, actor, actor->lane);
    place_on_lane(self, actor, 0);
    draw_ahead(self, actor, actor->lane, actor->along, &self->scratch);
    leader ahead = leader_on(self, &actor->object, &self->scratch);
    double safe = sqrt(cmb_square(fmax(ahead.speed, 0)) + BRAKING * fmax(ahead.gap - STANDING_GAP, 0));
    actor->object.speed = fmin(wanted_speed(self, actor, &self->scratch), safe);
    if (ahead.gap > ahead.speed && has_room(self, &actor->object, actor->object.pose))
        actor->presence = PRESENT;
    return actor->presence == PRESENT;
}

/* Changes into a neighbour if that is safe and gains more than `least_gain`. */
static bool try_change(traffic *self, road_user *user, int32_t lane, double least_gain)
{
    scene_actor *actor = user->actor;
    if (lane < 0 || (actor->costs && isinf(actor->costs[lane])))
        return false;
    const cmb_curve *centre = centre_of(self, lane);
    cmb_curve_place place = cmb_curve_locate(centre, cmb_place(actor->object.pose), 0, INFINITY);
    if (!has_room(self, &actor->object, cmb_curve_pose(centre, place.along)))
        return false;
    draw_ahead(self, actor, lane, place.along, &self->scratch);
    double there = following(self, actor, &self->scratch);
    if (there < -HARD_BRAKING || there - user->acceleration <= least_gain)
        return false;
    take_lane(self, actor, lane);
    actor->along = place.along;
    actor->offset = place.lateral;
    return true;
}

static void consider_lanes(traffic *self, road_user *user)
{
    const scene_actor *actor = user->actor;
    const cmb_lane *lane = lane_of(self, actor->lane);
    double left = (actor->lane == actor->last_lane ? actor->last_along
                                                   : cmb_curve_length(centre_of(self, actor->lane))) -
                  actor->along;
    bool committed = actor->costs && left < 12 * fmax(actor->object.speed, 5);
    int32_t needed = actor->costs ? cmb_network_change(&self->scene->network, actor->costs, actor->lane) : -1;
    if (committed) {
        try_change(self, user, needed, -INFINITY);
    } else if (actor->changes_lanes && !try_change(self, user, lane->left, CHANGE_GAIN)) {
        try_change(self, user, lane->right, -CHANGE_GAIN / 6); /* keeps right */
    }
}

/* From the front to the end of the lane, if a light or the way to the destination says to wait there. */
static double distance_to_halt(const traffic *self, const scene_actor *actor)
{
    double gap = cmb_curve_length(centre_of(self, actor->lane)) - actor->along - actor->object.length / 2;
    if (actor->next_lane < 0 && actor->costs && actor->costs[actor->lane] > 0)
        return gap;
    bool can_stop = cmb_square(actor->object.speed) < 2 * HARD_BRAKING * gap;
    for (size_t i = 0; i < self->signals.count && can_stop; i++) {
        const cmb_signal *signal = &self->signals.items[i];
        if (signal->lane == actor->lane &&
            (signal->state == CMB_SIGNAL_RED || signal->state == CMB_SIGNAL_AMBER))
            return gap;
    }
    return INFINITY;
}

void driver_decide(traffic *self, road_user *user)
{
    scene_actor *actor = user->actor;
    if (!actor || actor->kind != DRIVEN)
        return;
    user->acceleration = following(self, actor, &user->ahead);
    if (actor->offset == 0)
        consider_lanes(self, user);
    double halt = fmin(distance_to_halt(self, actor), distance_to_give_way(self, user));
    user->acceleration = fmin(user->acceleration, idm_acceleration(actor->object.speed, INFINITY, halt, 0));
}

void driver_move(traffic *self, const road_user *user, double seconds)
{
    scene_actor *actor = user->actor;
    if (!actor || actor->kind != DRIVEN)
        return;
    double acceleration = fmax(user->acceleration, -self->scene->friction * CMB_GRAVITY);
    double speed = fmax(actor->object.speed + acceleration * seconds, 0);
    double travel = (actor->object.speed + speed) / 2 * seconds;
    double slope = fmin(fmin(CHANGE_SLOPE, CHANGE_SPEED / fmax(speed, 1)), 0.02 + fabs(actor->offset) / 5);
    actor->object.speed = speed;
    actor->waited = speed < 0.2 ? actor->waited + seconds : speed > 3 ? 0 : actor->waited;
    actor->along += travel;
    actor->offset = copysign(fmax(fabs(actor->offset) - slope * travel, 0), actor->offset);
    for (double length; actor->along > (length = cmb_curve_length(centre_of(self, actor->lane)));) {
        if (actor->next_lane < 0 || actor->lane == actor->last_lane) {
            actor->presence = actor->anywhere ? NOT_YET : GONE;
            return;
        }
        actor->along -= length;
        take_lane(self, actor, actor->next_lane);
    }
    if (actor->lane == actor->last_lane && actor->along >= actor->last_along)
        actor->presence = GONE;
    place_on_lane(self, actor, actor->offset == 0 ? 0 : -copysign(slope, actor->offset));
}
