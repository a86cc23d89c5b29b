/* Predictive planning as presented by Ang (2017). */
#include "replan.h"
#include "../common/way.h"
#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/sketch.h>
#include <camber/vehicle.h>

#define AT_END 0.1      /* m */
#define CRAWL 2.0       /* m/s, from which a vehicle that has arrived or given up just stops */
#define LIGHT_REACH 5.0 /* m beside the course, within which a light rules it */
#define BLOCK_REACH 20  /* m */
#define IMPATIENCE 60.0 /* cost of a second at rest, for each second that it has lasted */
#define MOST_IMPATIENCE 300.0
#define MOST_DRAWN 250 /* edges */

typedef struct {
    replanner planner;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    way way;
    const cmb_predictions *predictions;
    const cmb_goal *goal;
    const cmb_obstacles *obstacles;
    const cmb_signals *signals;
    cmb_path *path;
    cmb_sketch *tree;
    bool has_planned;
    double last_cause; /* s: when it last moved, or had reason not to */
} predictive;

/* The end of the lane that a light rules. With no map, traffic stops where the light stands. */
static bool find_stop(const predictive *self, const cmb_signal *signal, cmb_lane_point *end)
{
    const cmb_map *map = self->way.given.map;
    *end = (cmb_lane_point){signal->pose.x, signal->pose.y, 2 * LIGHT_REACH};
    if (!map)
        return self->way.is_perceived;
    if (signal->lane < 0 || (size_t)signal->lane >= map->lanes.count || !map->lanes.items[signal->lane].count)
        return false;
    const cmb_lane *lane = &map->lanes.items[signal->lane];
    *end = lane->points[lane->count - 1];
    return true;
}

/* Where the rear axle must stop for the first red or amber light, if it still can. */
static double stop_line(const predictive *self)
{
    const course *route = &self->planner.course;
    double front = self->vehicle->wheelbase + self->vehicle->front_overhang, nearest = INFINITY;
    for (size_t i = 0; self->signals && i < self->signals->count; i++) {
        const cmb_signal *signal = &self->signals->items[i];
        cmb_lane_point end;
        if ((signal->state != CMB_SIGNAL_RED && signal->state != CMB_SIGNAL_AMBER) ||
            !find_stop(self, signal, &end))
            continue;
        cmb_point place = course_locate(route, cmb_xy(end.x, end.y));
        bool rules =
            fabs(place.y) < end.width / 2 && cos(signal->pose.yaw - course_stone(route, place.x)->yaw) > 0.7;
        if (rules && cmb_square(self->ego->speed) < self->vehicle->max_deceleration * (place.x - front + 0.5))
            nearest = fmin(nearest, place.x - front);
    }
    return nearest;
}

/* Why the goal is given up, or NULL. */
static const char *goal_failure(const predictive *self)
{
    const course *route = &self->planner.course;
    if (self->ego->time > route->goal_time.high + 1e-6)
        return "the goal's time has passed";
    return self->way.route->failure && *self->way.route->failure && !route->target_count
               ? self->way.route->failure
               : NULL;
}

/* Whether the plan ends at rest before an obstacle that stands on the course. */
static bool is_blocked(const predictive *self)
{
    const course *route = &self->planner.course;
    const node *best = &self->planner.tree.nodes[self->planner.tree.best];
    for (int ahead = 0; self->ego->speed < CRAWL && ahead < BLOCK_REACH && ahead < route->length; ahead++) {
        cmb_object box = cmb_vehicle_box(self->vehicle, course_pose(route, ahead, 0), 0);
        cmb_body body = cmb_body_of(&box);
        if (cmb_body_clearance(&body, self->obstacles, 1) < 0)
            return best->trail.along < ahead;
    }
    return false;
}

/* Where the course is slow, as in a bend, standing costs little more than going on into a faster stretch. So
 * with nothing about, crawling costs more the longer it lasts. */
static double impatience(predictive *self)
{
    bool has_cause = self->ego->speed > COURSE_CRAWL || isfinite(self->planner.costs.stop_line);
    for (size_t i = 0; self->predictions && i < self->predictions->count; i++)
        has_cause |= cmb_distance(cmb_place(self->predictions->items[i].object.pose),
                                  cmb_place(self->ego->pose)) < BLOCK_REACH;
    cmb_object box = cmb_vehicle_box(self->vehicle, self->ego->pose, 0);
    cmb_body body = cmb_body_of(&box);
    has_cause |= cmb_body_clearance(&body, self->obstacles, BLOCK_REACH / 4.0) < BLOCK_REACH / 4.0;
    self->last_cause = has_cause || !self->has_planned ? self->ego->time : self->last_cause;
    return fmin(IMPATIENCE * (self->ego->time - self->last_cause), MOST_IMPATIENCE);
}

static void draw(const tree *grown, cmb_sketch *sketch)
{
    cmb_sketch_clear(sketch);
    cmb_sketch_begin(sketch, CMB_SEGMENTS, 0x81a1c1, 0.35);
    for (size_t i = 1; i < grown->count && i <= MOST_DRAWN; i++) {
        const node *end = &grown->nodes[i];
        cmb_point joint = cmb_place(end->edge.curve.joint);
        cmb_sketch_point(sketch, cmb_place(end->edge.curve.start));
        cmb_sketch_point(sketch, joint);
        cmb_sketch_point(sketch, joint);
        cmb_sketch_point(sketch, cmb_place(end->state.pose));
    }
}

static void take_inputs(predictive *self)
{
    replanner *planner = &self->planner;
    if (self->way.has_new_lanes)
        cmb_network_build(&planner->network, self->way.lanes);
    planner->network.lanes = self->way.lanes;
    planner->costs.way = &self->way;
    planner->costs.vehicle = self->vehicle;
    planner->costs.obstacles = self->obstacles;
}

static cmb_status start(void *state, const cmb_host *host)
{
    return way_check(&((predictive *)state)->way, host);
}

static cmb_status step(void *state, const cmb_host *host)
{
    predictive *self = state;
    replanner *planner = &self->planner;
    if (!way_update(&self->way, self->ego, self->vehicle, host))
        return CMB_IDLE;
    take_inputs(self);
    if (!course_lay(&planner->course, self->way.route, self->goal, self->vehicle, self->ego)) {
        self->path->count = 0;
        self->path->failure = way_ending(&self->way);
        return CMB_OK;
    }
    const char *failure = goal_failure(self);
    if (failure)
        course_halt(&planner->course);
    else
        course_schedule(&planner->course, self->ego->time);
    planner->costs.stop_line = stop_line(self);
    planner->costs.impatience = impatience(self);
    replan(planner, self->ego, self->predictions, cmb_random_stream(host->seed, host->tick).state,
           self->path);
    self->path->failure = failure;
    if (!failure && is_blocked(self))
        self->path->failure = "the way is blocked";
    bool at_end = planner->course.ends && planner->course.length < AT_END;
    if ((self->path->failure || at_end) && fabs(self->ego->speed) < CRAWL)
        self->path->count = 0;
    draw(&planner->tree, self->tree);

    const node *best = &planner->tree.nodes[planner->tree.best];
    host->metric(host, "cost", best->cost);
    host->metric(host, "solved", tree_is_solved(&planner->tree));
    if (!self->has_planned)
        host->metric(host, "first_samples",
                     planner->samples_to_solve < 0 ? planner->samples_drawn : planner->samples_to_solve);
    self->has_planned = true;
    return CMB_OK;
}

static void destroy(void *state)
{
    predictive *self = state;
    way_free(&self->way);
    replanner_free(&self->planner);
    if (self->tree) {
        free(self->path->points);
        cmb_sketch_free(self->tree);
    }
}

CMB_PLUGIN(
    predictive, "planner.predictive",
    "Plans path and speed together around predicted road users, by RRT* in space and time. Give it a `rate`.",
    CMB_PARAMS(CMB_INT(predictive, planner.samples, 400, 1, 1e6, "",
                       "a round; four times as many while no plan is sound"),
               CMB_REAL(predictive, planner.horizon, 8, 1, 60, "s",
                        "of a plan; up to twice that to a goal's deadline"),
               CMB_REAL(predictive, planner.commit, 0.2, 0, 2, "s",
                        "of the last plan that is driven while planning"),
               CMB_REAL(predictive, planner.correction, 0.5, 0, 1, "",
                        "share of the tracking error that moves the root"),
               CMB_REAL(predictive, planner.costs.margin, 0.25, 0.01, 2, "m",
                        "within which it counts as a collision"),
               CMB_REAL(predictive, planner.costs.comfort, 1.2, 0.1, 3, "m",
                        "within which nearness has a cost"),
               CMB_REAL(predictive, planner.costs.cornering, 50, 0.5, 50, "m/s^2",
                        "beyond which it corners only to keep out of trouble"),
               CMB_FLAG(predictive, planner.tree.guided, true,
                        "by reachability; else samples are uniform along the route")),
    CMB_INPUTS(CMB_PORT(predictive, ego, cmb_ego), CMB_PORT(predictive, vehicle, cmb_vehicle),
               WAY_INPUTS(predictive), CMB_OPTIONAL(predictive, predictions, cmb_predictions),
               CMB_OPTIONAL(predictive, goal, cmb_goal), CMB_OPTIONAL(predictive, obstacles, cmb_obstacles),
               CMB_OPTIONAL(predictive, signals, cmb_signals)),
    CMB_OUTPUTS(CMB_PORT(predictive, path, cmb_path), CMB_PORT(predictive, tree, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("cost", "", "of the chosen plan"),
                CMB_METRIC("solved", "", "1 while a plan reaches the horizon or the goal"),
                CMB_METRIC("first_samples", "", "drawn until the first such plan")),
    .flags = CMB_TUNABLE, .start = start, .step = step, .destroy = destroy);
