/* Predictive planning as presented by Ang (2017). */
#include "replan.h"
#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/sketch.h>

#define AT_END 0.1     /* m */
#define CRAWL 2.0      /* m/s, from which a vehicle that has arrived or given up just stops */
#define MOST_DRAWN 250 /* edges */

typedef struct {
    replanner planner;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_path *route;
    const cmb_predictions *predictions;
    const cmb_goal *goal;
    const cmb_map *map;
    const cmb_obstacles *obstacles;
    const cmb_signals *signals;
    cmb_path *path;
    cmb_sketch *tree;
    bool has_planned;
} predictive;

/* Where the rear axle must stop for the first red or amber light, if it still can. */
static double stop_line(const predictive *self)
{
    const course *route = &self->planner.course;
    double front = self->vehicle->wheelbase + self->vehicle->front_overhang, nearest = INFINITY;
    for (size_t i = 0; self->signals && self->map && i < self->signals->count; i++) {
        const cmb_signal *signal = &self->signals->items[i];
        if (signal->lane < 0 || (size_t)signal->lane >= self->map->lanes.count ||
            !self->map->lanes.items[signal->lane].count ||
            (signal->state != CMB_SIGNAL_RED && signal->state != CMB_SIGNAL_AMBER))
            continue;
        const cmb_lane *lane = &self->map->lanes.items[signal->lane];
        cmb_lane_point end = lane->points[lane->count - 1];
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
    return self->route->failure && *self->route->failure && !route->target_count ? self->route->failure
                                                                                 : NULL;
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

static void take_inputs(predictive *self, const cmb_host *host)
{
    replanner *planner = &self->planner;
    if (self->map && (host->fresh(host, self->map) || !planner->costs.pavement)) {
        cmb_pavement_free(planner->costs.pavement);
        planner->costs.pavement = cmb_pavement_create(self->map);
        cmb_network_build(&planner->network, &self->map->lanes);
    }
    planner->network.lanes = self->map ? &self->map->lanes : NULL;
    planner->costs.vehicle = self->vehicle;
    planner->costs.obstacles = self->obstacles;
}

static cmb_status step(void *state, const cmb_host *host)
{
    predictive *self = state;
    replanner *planner = &self->planner;
    take_inputs(self, host);
    if (!course_lay(&planner->course, self->route, self->goal, self->vehicle, self->ego)) {
        self->path->count = 0;
        self->path->failure = "there is no route";
        return CMB_OK;
    }
    const char *failure = goal_failure(self);
    if (failure)
        course_halt(&planner->course);
    else
        course_schedule(&planner->course, self->ego->time);
    planner->costs.stop_line = stop_line(self);
    replan(planner, self->ego, self->predictions, cmb_random_stream(host->seed, host->tick).state,
           self->path);
    self->path->failure = failure;
    bool at_end = planner->course.ends && planner->course.length < AT_END;
    if ((failure || at_end) && fabs(self->ego->speed) < CRAWL)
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
               CMB_FLAG(predictive, planner.tree.guided, true,
                        "by reachability; else samples are uniform along the route")),
    CMB_INPUTS(CMB_PORT(predictive, ego, cmb_ego), CMB_PORT(predictive, vehicle, cmb_vehicle),
               CMB_PORT(predictive, route, cmb_path), CMB_OPTIONAL(predictive, predictions, cmb_predictions),
               CMB_OPTIONAL(predictive, goal, cmb_goal), CMB_OPTIONAL(predictive, map, cmb_map),
               CMB_OPTIONAL(predictive, obstacles, cmb_obstacles),
               CMB_OPTIONAL(predictive, signals, cmb_signals)),
    CMB_OUTPUTS(CMB_PORT(predictive, path, cmb_path), CMB_PORT(predictive, tree, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("cost", "", "of the chosen plan"),
                CMB_METRIC("solved", "", "1 while a plan reaches the horizon or the goal"),
                CMB_METRIC("first_samples", "", "drawn until the first such plan")),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
