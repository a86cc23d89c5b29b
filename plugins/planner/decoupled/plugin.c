/* The baseline of Ang (2017): first a path through a world that is taken as still, then a speed along it. */
#include "../common/way.h"
#include <camber/memory.h>
#include <camber/path.h>
#include <camber/plugin.h>
#include <camber/vehicle.h>

#define LENGTH 150     /* m, of a path */
#define STOP_SHORT 6.0 /* m, before what blocks it, which leaves room to pull out */
#define SIDE_STEP 0.5  /* m */
#define SIDE_STEPS 10
#define RAMP 10.0 /* m, of a move to the side */

typedef struct {
    double lookahead, margin;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    way way;
    const cmb_predictions *predictions;
    const cmb_goal *goal;
    const cmb_obstacles *obstacles;
    const cmb_signals *signals;
    cmb_path *path;
    cmb_tracker on_route, on_path;
    double swerve_until; /* m along `chosen` */
    cmb_body *bodies;
    size_t body_count;
    cmb_path chosen, trial;
} decoupled;

/* Each road user ahead is stretched forward by where it will be. */
static void freeze_world(decoupled *self)
{
    self->body_count = 0;
    for (size_t i = 0; self->predictions && i < self->predictions->count; i++) {
        cmb_object box = self->predictions->items[i].object;
        cmb_pose local = cmb_pose_relative(self->ego->pose, box.pose);
        if (local.x < 0 || !cmb_prediction_at(&self->predictions->items[i], self->ego->time, &box))
            continue;
        box.pose = cmb_pose_along_arc(box.pose, 0, box.speed * self->lookahead / 2);
        box.length += fabs(box.speed) * self->lookahead;
        CMB_PUSH(self->bodies, self->body_count, cmb_body_of(&box));
    }
}

static bool is_free(decoupled *self, cmb_pose pose, bool heeds_road)
{
    cmb_object box = cmb_vehicle_box(self->vehicle, pose, 0);
    cmb_body body = cmb_body_of(&box);
    for (size_t i = 0; i < self->body_count; i++)
        if (cmb_body_gap(&body, &self->bodies[i]) < self->margin)
            return false;
    return cmb_body_clearance(&body, self->obstacles, self->margin) >= self->margin &&
           !(heeds_road && way_overhang(&self->way, &body, cmb_path_error_at(self->way.route, pose).lateral));
}

static double smooth_step(double share)
{
    return (1 - cos(CMB_PI * cmb_clamp(share, 0, 1))) / 2;
}

/* The route, left for an offset and rejoined after `hold` metres. */
static void lay(const decoupled *self, double offset, double hold, cmb_path *path)
{
    cmb_point points[LENGTH + 1];
    double speeds[LENGTH + 1];
    size_t count = (size_t)fmax(cmb_tracker_to_stop(&self->on_route, self->way.route, LENGTH), 1) + 1;
    for (size_t i = 0; i < count; i++) {
        cmb_waypoint base = cmb_tracker_ahead(&self->on_route, self->way.route, (double)i);
        double left = cmb_mix(self->on_route.error.lateral, offset, smooth_step((double)i / RAMP));
        left *= 1 - smooth_step(((double)i - RAMP - hold) / (2 * RAMP));
        points[i] = cmb_to_world(cmb_frame_of(cmb_waypoint_pose(base)), cmb_xy(0, left));
        speeds[i] = base.speed;
    }
    cmb_path_through(path, points, count, false, INFINITY, 0);
    for (size_t i = 0; i < path->count && i < count; i++)
        path->points[i].speed = speeds[i];
}

/* The first point from `first` on that is blocked, or the count. */
static size_t first_blocked(decoupled *self, const cmb_path *path, size_t first, bool heeds_road)
{
    while (first < path->count && is_free(self, cmb_waypoint_pose(path->points[first]), heeds_road))
        first++;
    return first;
}

/* Takes the smallest and shortest swerve that is free until it has rejoined the route. */
static void find_way_around(decoupled *self)
{
    for (int side = 1; side <= 2 * SIDE_STEPS; side++) {
        for (int hold = 0; hold <= 40; hold += 10) {
            lay(self, (side % 2 ? SIDE_STEP : -SIDE_STEP) * (side + side % 2) / 2, hold, &self->trial);
            size_t blocked = first_blocked(self, &self->trial, 1, true);
            if (blocked == self->trial.count || (double)blocked > 3 * RAMP + hold) {
                cmb_path old = self->chosen;
                self->chosen = self->trial;
                self->trial = old;
                self->swerve_until = 3 * RAMP + hold;
                return;
            }
        }
    }
}

static cmb_status start(void *state, const cmb_host *host)
{
    return way_check(&((decoupled *)state)->way, host);
}

static cmb_status step(void *state, const cmb_host *host)
{
    decoupled *self = state;
    cmb_path *path = self->path, *chosen = &self->chosen;
    if (!way_update(&self->way, self->ego, self->vehicle, host))
        return CMB_IDLE;
    *path = (cmb_path){.points = path->points, .failure = self->way.route->failure};
    if ((path->failure && *path->failure) || !cmb_tracker_update(&self->on_route, self->way.route, self->ego))
        return CMB_OK;
    freeze_world(self);
    if (!cmb_tracker_update(&self->on_path, chosen, self->ego) || self->on_path.segment > LENGTH / 2 ||
        (self->way.is_perceived && (double)self->on_path.segment >= self->swerve_until)) {
        lay(self, 0, 0, chosen);
        self->swerve_until = 0;
    }
    if (!cmb_tracker_update(&self->on_path, chosen, self->ego))
        return CMB_OK;
    size_t here = self->on_path.segment, blocked = first_blocked(self, chosen, here + 1, false);
    size_t end = blocked < chosen->count ? (size_t)fmax((double)blocked - STOP_SHORT, 0) : chosen->count;
    for (size_t i = here; i < end; i++)
        CMB_PUSH(path->points, path->count, chosen->points[i]);
    if (blocked < chosen->count && path->count < 3 && fabs(self->ego->speed) < 0.05)
        find_way_around(self);
    return CMB_OK;
}

static void destroy(void *state)
{
    decoupled *self = state;
    way_free(&self->way);
    free(self->bodies);
    free(self->chosen.points);
    free(self->trial.points);
    if (self->path)
        free(self->path->points);
}

CMB_PLUGIN(
    decoupled, "planner.decoupled",
    "A baseline: follows its path up to what blocks it, and seeks a way around only once it has stopped. It "
    "heeds neither lights nor a goal's times.",
    CMB_PARAMS(CMB_REAL(decoupled, lookahead, 2, 0, 20, "s",
                        "of its motion, by which a road user is stretched"),
               CMB_REAL(decoupled, margin, 0.3, 0, 3, "m", "from everything")),
    CMB_INPUTS(CMB_PORT(decoupled, ego, cmb_ego), CMB_PORT(decoupled, vehicle, cmb_vehicle),
               WAY_INPUTS(decoupled), CMB_OPTIONAL(decoupled, predictions, cmb_predictions),
               CMB_OPTIONAL(decoupled, goal, cmb_goal), CMB_OPTIONAL(decoupled, obstacles, cmb_obstacles),
               CMB_OPTIONAL(decoupled, signals, cmb_signals)),
    CMB_OUTPUTS(CMB_PORT(decoupled, path, cmb_path)), .flags = CMB_TUNABLE, .start = start, .step = step,
    .destroy = destroy);
