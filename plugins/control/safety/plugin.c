/* The braking check of Ang (2017): passive safety by braking inevitable collision states, and a clear zone.
 */
#include "following.h"

#include <camber/memory.h>
#include <camber/path.h>
#include <camber/plugin.h>
#include <camber/prediction.h>
#include <camber/vehicle.h>

#define TICK 0.05    /* s */
#define STANDING 2.0 /* s */
#define HOLD 0.3     /* s, for which a brake stays on */
#define EASING 0.2   /* m/s below its speed, at most, that following asks for at once */
static const char BLOCKED[] = "the way is blocked";

typedef struct {
    double reaction, braking, margin, clear_zone, least_probability, headway;
    const cmb_path *plan;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_predictions *predictions;
    const cmb_obstacles *obstacles;
    cmb_path *path;
    cmb_tracker tracker;
    bool is_braking, is_following;
    double last_cause, interventions;
} guard;

/* Along the plan: first as planned, for `delay` seconds, and then braking. */
typedef struct {
    cmb_waypoint point;
    double distance;
} progress;

static progress begin(const guard *self)
{
    progress now = {self->tracker.point, 0};
    now.point.speed = fabs(self->ego->speed);
    now.point.time = self->ego->time;
    return now;
}

static progress advance(const guard *self, progress now, double delay, double deceleration)
{
    const cmb_vehicle *vehicle = self->vehicle;
    double time = now.point.time + TICK, speed = fmax(now.point.speed - deceleration * TICK, 0);
    if (time < self->ego->time + delay + 1e-6) {
        double planned = fabs(self->plan->timed ? cmb_path_at_time(self->plan, time).speed : now.point.speed);
        planned = self->plan->timed ? planned : fmax(planned, fabs(self->tracker.point.speed));
        speed =
            cmb_clamp(planned, speed, now.point.speed + fmin(vehicle->max_acceleration, deceleration) * TICK);
    }
    now.distance += (now.point.speed + speed) / 2 * TICK;
    now.point = cmb_tracker_ahead(&self->tracker, self->plan, now.distance);
    now.point.speed = speed;
    now.point.time = time;
    return now;
}

/* One who runs into the vehicle's back, or catches up with it, is not kept off by braking. */
static bool is_behind(const guard *self, const cmb_body *body, const cmb_object *seen, const cmb_object *then)
{
    double gear = self->tracker.point.reverse ? -1 : 1;
    cmb_pose now = cmb_pose_relative(self->ego->pose, seen->pose);
    bool follows = gear * now.x < self->vehicle->wheelbase &&
                   gear * seen->speed * cos(now.yaw) > 0.7 * fabs(seen->speed) + 1;
    return follows || gear * cmb_to_local(body->frame, cmb_place(then->pose)).x < -body->half.x / 2;
}

static bool touches(const guard *self, const cmb_body *body, double time, double margin)
{
    for (size_t i = 0; self->predictions && i < self->predictions->count; i++) {
        const cmb_prediction *future = &self->predictions->items[i];
        cmb_object other;
        if (future->probability < self->least_probability || !cmb_prediction_at(future, time, &other))
            continue;
        cmb_body other_body = cmb_body_of(&other);
        if (cmb_body_gap(body, &other_body) < margin && !is_behind(self, body, &future->object, &other))
            return true;
    }
    return cmb_body_clearance(body, self->obstacles, margin) < 0;
}

static cmb_body body_at(const guard *self, cmb_pose pose)
{
    cmb_object box = cmb_vehicle_box(self->vehicle, pose, 0);
    return cmb_body_of(&box);
}

/* Whether the vehicle meets something while it still moves, within some seconds. */
static bool collides(const guard *self, double delay, double deceleration, double margin, double seconds)
{
    for (progress now = begin(self); now.point.time < self->ego->time + seconds;) {
        double speed = now.point.speed;
        now = advance(self, now, delay, deceleration);
        cmb_body body = body_at(self, cmb_waypoint_pose(now.point));
        if (speed + now.point.speed > 0 && touches(self, &body, now.point.time, margin))
            return true;
        if (now.point.speed == 0 && now.point.time > self->ego->time + delay)
            break;
    }
    return false;
}

static bool clear_zone_is_taken(const guard *self)
{
    cmb_body zone = body_at(self, self->ego->pose);
    double reach = zone.half.x + self->clear_zone / 2;
    zone.frame.origin = cmb_to_world(zone.frame, cmb_xy(self->tracker.point.reverse ? -reach : reach, 0));
    zone.half.x = self->clear_zone / 2;
    return self->clear_zone > 0 && touches(self, &zone, self->ego->time, 0);
}

/* Whether full braking from now meets nothing, also for a while after the stop. */
static bool has_safe_stop(const guard *self)
{
    double stopped = self->ego->time + fabs(self->ego->speed) / self->vehicle->max_deceleration;
    for (progress now = begin(self); now.point.time < stopped + STANDING;) {
        now = advance(self, now, 0, self->vehicle->max_deceleration);
        cmb_body body = body_at(self, cmb_waypoint_pose(now.point));
        if (touches(self, &body, now.point.time, 0))
            return false;
    }
    return true;
}

static bool must_brake(const guard *self, double deceleration)
{
    if (clear_zone_is_taken(self))
        return true;
    if (!collides(self, self->reaction, deceleration, self->margin, INFINITY))
        return false;

    /* Where the plan gets through, as ahead of crossing traffic, it stands if braking would end in that
     * traffic's way. */
    double stopping = self->reaction + fabs(self->ego->speed) / deceleration;
    return collides(self, stopping, deceleration, 0, stopping) || has_safe_stop(self);
}

static void write_braking(guard *self)
{
    cmb_path *path = self->path;
    *path = (cmb_path){.points = path->points, .timed = true, .failure = self->plan->failure};
    progress now = begin(self);
    for (bool moving = true; moving; now = advance(self, now, 0, self->vehicle->max_deceleration)) {
        moving = now.point.speed > 0;
        CMB_PUSH(path->points, path->count, now.point);
        path->points[path->count - 1].speed *= now.point.reverse ? -1 : 1;
    }
}

/* A timed plan has made its own room. */
static double speed_behind_others(const guard *self, bool *blocked)
{
    if (self->plan->timed || self->tracker.point.reverse || self->headway == 0)
        return INFINITY;
    follower own = {self->headway,     self->vehicle,   self->ego,
                    self->predictions, self->obstacles, self->least_probability};
    double most = following_speed(&own, &self->tracker, self->plan, blocked);
    return fmax(most, self->ego->speed - EASING);
}

static cmb_status step(void *state, const cmb_host *host)
{
    guard *self = state;
    bool has_plan = cmb_tracker_update(&self->tracker, self->plan, self->ego), was_braking = self->is_braking;
    if (has_plan && must_brake(self, self->braking * self->vehicle->max_deceleration)) {
        self->last_cause = host->time;
        self->is_braking = true;
    }
    self->is_braking = has_plan && self->is_braking && host->time < self->last_cause + HOLD;
    if (self->is_braking && !was_braking) {
        self->interventions++;
        cmb_note(host, "intervenes, and brakes from %.1f m/s", fabs(self->ego->speed));
    }
    host->metric(host, "interventions", self->interventions);
    if (self->is_braking) {
        write_braking(self);
        return CMB_OK;
    }
    bool was_following = self->is_following, blocked = false;
    double most = has_plan ? speed_behind_others(self, &blocked) : INFINITY;
    self->is_following = isfinite(most);
    if (!was_braking && !was_following && !self->is_following && self->path->points &&
        !host->fresh(host, self->plan))
        return CMB_IDLE;
    cmb_waypoint *points = CMB_RESERVE(self->path->points, self->plan->count);
    for (size_t i = 0; i < self->plan->count; i++) {
        points[i] = self->plan->points[i];
        points[i].speed = fmin(points[i].speed, most);
    }
    *self->path = *self->plan;
    self->path->points = points;
    self->path->failure = blocked ? BLOCKED : self->plan->failure;
    return CMB_OK;
}

static void destroy(void *state)
{
    guard *self = state;
    if (self->path)
        free(self->path->points);
}

CMB_PLUGIN(
    guard, "control.safety",
    "Passes a plan on, unless after following it a little further no braking would avoid a collision, or the "
    "zone ahead is taken. Then it brakes along the plan. A plan with no times is also slowed behind traffic.",
    CMB_PARAMS(CMB_REAL(guard, reaction, 0.15, 0, 2, "s", "until a later check could brake"),
               CMB_REAL(guard, braking, 0.8, 0.05, 1, "", "share of the vehicle's braking that it counts on"),
               CMB_REAL(guard, margin, 0.1, 0, 2, "m", "from other road users"),
               CMB_REAL(guard, clear_zone, 0.4, 0, 10, "m", "ahead of the body"),
               CMB_REAL(guard, least_probability, 0.1, 0, 1, "", "of a future that it heeds"),
               CMB_REAL(guard, headway, 1.2, 0, 10, "s",
                        "behind a leader, for a plan that has no times; 0 leaves its speeds alone")),
    CMB_INPUTS(CMB_PORT(guard, plan, cmb_path), CMB_PORT(guard, ego, cmb_ego),
               CMB_PORT(guard, vehicle, cmb_vehicle), CMB_OPTIONAL(guard, predictions, cmb_predictions),
               CMB_OPTIONAL(guard, obstacles, cmb_obstacles)),
    CMB_OUTPUTS(CMB_PORT(guard, path, cmb_path)),
    CMB_METRICS(CMB_METRIC("interventions", "", "times that it began to hold the plan back")),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
