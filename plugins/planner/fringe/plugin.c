#include "../common/guide.h"
#include "fringe.h"
#include "terrain.h"

#include <camber/corridor.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>
#include <camber/sketch.h>

static const double WAYPOINT_SPACING = 1; /* m */
static const double ON_PLAN = 0.5;        /* m, within which a new plan starts on the last one */
static const double TRACK_ROOM = 0.3, SMOOTHING = 0.4, BRAKING = 2; /* m, s, m/s^2 */
enum { FEWEST_GATES = 8, TREE_COLOUR = 0x8d7bd8, MOST_DRAWN_ARCS = 400 };

typedef struct {
    cmb_reals goal;
    double horizon;
    bool confine;
    fringe search;
    terrain terrain;
    const cmb_ego *ego;
    const cmb_road *road;
    const cmb_vehicle *vehicle;
    const cmb_goal *destination;
    const cmb_lanes *lanes;
    const cmb_obstacles *obstacles;
    const cmb_corridor *corridor;
    cmb_path *path;
    cmb_sketch *tree;
    cmb_path arcs;      /* as they were found */
    cmb_corridor track; /* around them */
    guide guide;
} planner;

static cmb_status configure(void *state, const cmb_host *host)
{
    const planner *self = state;
    return self->goal.count == 1 ? cmb_refuse(host, "'goal' must be { x, y }") : CMB_OK;
}

static cmb_point target_of(const planner *self)
{
    if (self->goal.count)
        return cmb_xy(self->goal.items[0], self->goal.items[1]);
    if (self->corridor && self->corridor->count) {
        const cmb_gate *gate = self->corridor->gates, *last = gate + self->corridor->count - 1;
        while (gate < last &&
               cmb_distance(cmb_gate_centre(*gate), cmb_place(self->ego->pose)) < self->horizon)
            gate++;
        return cmb_gate_centre(*gate);
    }
    return cmb_place(self->destination ? self->destination->pose
                                       : cmb_pose_along_arc(self->ego->pose, 0, self->horizon));
}

/* Starting on the last plan leaves the tracking error for the controller to remove. */
static cmb_waypoint start_of(const planner *self)
{
    const cmb_ego *ego = self->ego;
    cmb_waypoint start = {ego->pose.x, ego->pose.y, ego->pose.yaw,
                          .curvature = ego->yaw_rate / fmax(ego->speed, 1)};
    for (size_t i = 1; i < self->path->count; i++) {
        const cmb_waypoint *from = &self->path->points[i - 1];
        cmb_pose pose = {from->x, from->y, from->yaw}, offset = cmb_pose_relative(pose, ego->pose);
        if (offset.x >= 0 && offset.x <= WAYPOINT_SPACING && fabs(offset.y) < ON_PLAN &&
            cos(offset.yaw) > 0.98) {
            pose = cmb_pose_along_arc(pose, from->curvature, offset.x);
            return (cmb_waypoint){pose.x, pose.y, pose.yaw, .curvature = from->curvature};
        }
    }
    double most = self->search.settings.max_curvature;
    start.curvature = cmb_clamp(start.curvature, -most, most);
    return start;
}

static void survey(planner *self, cmb_point start, cmb_point target)
{
    terrain *ground = &self->terrain;
    const cmb_vehicle *vehicle = self->vehicle;
    ground->half_width = vehicle ? vehicle->width / 2 : 0.9;
    ground->body_length = vehicle ? vehicle->wheelbase + vehicle->front_overhang : 3.6;
    ground->start = start;
    ground->road = cmb_grid_read(&self->road->grid, 0);
    ground->obstacles = self->obstacles;
    ground->corridor = self->confine ? self->corridor : NULL;
    if (self->lanes && ground->lane_cost > 0)
        terrain_set_lanes(ground, self->lanes, cmb_distance(start, target) + self->horizon);
    self->search.ground = terrain_cost;
    self->search.context = ground;
}

static void append_route(planner *self, int32_t index)
{
    const fringe_node *node = &self->search.nodes[index];
    if (node->parent < 0)
        return;
    append_route(self, node->parent);
    double speed = fringe_speed(&self->search.settings, node->turning);
    int pieces = (int)ceil(node->length / WAYPOINT_SPACING), is_last = index == self->search.best;
    for (int i = 0; i < pieces + is_last; i++) {
        cmb_pose pose = cmb_pose_along_arc(self->search.nodes[node->parent].pose, node->curvature,
                                           node->length * i / pieces);
        CMB_PUSH(self->arcs.points, self->arcs.count,
                 (cmb_waypoint){pose.x, pose.y, cmb_wrap(pose.yaw), node->curvature,
                                .speed = i < pieces ? speed : 0});
    }
}

static void copy_arcs(planner *self)
{
    self->path->count = self->arcs.count;
    for (size_t i = 0; i < self->arcs.count; i++)
        CMB_RESERVE(self->path->points, self->arcs.count)[i] = self->arcs.points[i];
}

/* The curvature steps from arc to arc, which no steering follows closely enough for a lane. So in a corridor
 * the arcs become a track, which is smoothed, and ends where the corridor does. */
static void smooth_arcs(planner *self)
{
    const cmb_corridor *corridor = self->corridor;
    self->track.count = 0;
    for (size_t i = 0; i < self->arcs.count; i++) {
        cmb_frame frame = cmb_frame_of(cmb_waypoint_pose(self->arcs.points[i]));
        double half = self->vehicle->width / 2 + TRACK_ROOM;
        CMB_PUSH(self->track.gates, self->track.count,
                 (cmb_gate){cmb_to_world(frame, cmb_xy(0, half)), cmb_to_world(frame, cmb_xy(0, -half))});
    }
    if (corridor->failure && *corridor->failure && corridor->count < FEWEST_GATES) {
        self->track.count = 0;
        self->path->failure = corridor->failure;
    }
    if (self->track.count < 2) {
        self->path->count = 0;
        return;
    }
    self->guide.smoothing = SMOOTHING;
    self->guide.braking = BRAKING;
    guide_remember(&self->guide, &self->track);
    double limit = corridor->speed_limit > 0 ? corridor->speed_limit : INFINITY;
    guide_lay(&self->guide, self->ego, self->vehicle, fmin(self->search.settings.speed, limit), self->path);
}

static void draw_tree(const planner *self)
{
    const fringe *search = &self->search;
    cmb_sketch_clear(self->tree);
    cmb_sketch_begin(self->tree, CMB_SEGMENTS, TREE_COLOUR, 0.35);
    for (size_t i = 1; i < search->node_count; i += 1 + search->node_count / MOST_DRAWN_ARCS) {
        cmb_sketch_point(self->tree, cmb_place(search->nodes[search->nodes[i].parent].pose));
        cmb_sketch_point(self->tree, cmb_place(search->nodes[i].pose));
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    static const char *const FAILURES[] = {
        [TARGET_REACHED] = "",
        [START_BLOCKED] = "there is no road just ahead of the vehicle",
        [ALL_DEAD_ENDS] = "no road leads to the target",
        [BUDGET_SPENT] = "the budget of the search was spent before the target was reached"};
    planner *self = state;
    if (self->vehicle)
        self->search.settings.max_curvature = fmin(self->search.settings.max_curvature,
                                                   tan(self->vehicle->max_steer) / self->vehicle->wheelbase);
    cmb_waypoint start = start_of(self);
    cmb_point target = target_of(self);
    survey(self, cmb_xy(start.x, start.y), target);
    fringe_outcome outcome =
        fringe_search(&self->search, (cmb_pose){start.x, start.y, start.yaw}, start.curvature, target);
    self->arcs.count = 0;
    append_route(self, self->search.best);
    self->path->failure = FAILURES[outcome];
    if (self->corridor && self->confine && self->vehicle)
        smooth_arcs(self);
    else
        copy_arcs(self);
    draw_tree(self);
    host->metric(host, "reached", outcome == TARGET_REACHED);
    host->metric(host, "expansions", self->search.expansions);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const planner *self = state;
    if (self->path->failure && *self->path->failure)
        cmb_inform(host, "the last plan falls short: %s", self->path->failure);
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    guide_free(&self->guide);
    free(self->arcs.points);
    free(self->track.gates);
    fringe_free(&self->search);
    cmb_grid_free(&self->terrain.directions);
    cmb_sketch_free(self->tree);
    free(self->path->points);
}

CMB_PLUGIN(
    planner, "planner.fringe",
    "A path over the likeliest road to a Gaussian target, by Fringe Search. Where there is none, it says "
    "why, "
    "and leads as near as it can.",
    CMB_PARAMS(CMB_REALS(planner, goal, "", 0, 2, "m",
                         "the target's x and y; else in the corridor, the destination, or straight ahead"),
               CMB_REAL(planner, horizon, 30, 5, 500, "m", "of a target in the corridor or straight ahead"),
               CMB_FLAG(planner, confine, true, "keep within the corridor; else it only gives the target"),
               CMB_REAL(planner, search.settings.target_deviation, 3, 0.5, 50, "m", "of the Gaussian"),
               CMB_REAL(planner, search.settings.speed, 7, 1, 40, "m/s", "on a straight, V0"),
               CMB_REAL(planner, search.settings.slowing, 8, 0, 100, "m/s",
                        "lost for each radian that a step turns, B"),
               CMB_REAL(planner, search.settings.step_time, 0.5, 0.1, 3, "s", "from node to node, T0"),
               CMB_REAL(planner, search.settings.max_curvature, 0.2, 0.001, 2, "1/m",
                        "or the vehicle's, if that is less"),
               CMB_REAL(planner, terrain.road_cost, 20, 0, 1000, "", "weight of the odds against road, J"),
               CMB_REAL(planner, search.settings.turn_cost, 4, 0, 1000, "1/rad", "weight of turning, K"),
               CMB_REAL(planner, terrain.lane_cost, 3, 0, 1000, "1/rad",
                        "weight of the angle to the lane, L"),
               CMB_REAL(planner, terrain.least_probability, 0.35, 0, 1, "",
                        "of road; above the prior, it keeps to known road"),
               CMB_REAL(planner, terrain.blind_range, 10, 0, 50, "m",
                        "around the vehicle, where unseen ground is passable"),
               CMB_INT(planner, search.settings.budget, 8000, 1, 1e6, "", "of expansions for one plan")),
    CMB_INPUTS(CMB_PORT(planner, ego, cmb_ego), CMB_PORT(planner, road, cmb_road),
               CMB_OPTIONAL(planner, vehicle, cmb_vehicle), CMB_OPTIONAL(planner, destination, cmb_goal),
               CMB_OPTIONAL(planner, lanes, cmb_lanes), CMB_OPTIONAL(planner, obstacles, cmb_obstacles),
               CMB_OPTIONAL(planner, corridor, cmb_corridor)),
    CMB_OUTPUTS(CMB_PORT(planner, path, cmb_path), CMB_PORT(planner, tree, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("reached", "", "1 while the plan reaches its target"),
                CMB_METRIC("expansions", "", "cells that the last search opened")),
    .configure = configure, .step = step, .finish = finish, .destroy = destroy);
