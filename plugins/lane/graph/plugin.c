#include "chart.h"
#include "expected.h"
#include "lights.h"
#include "publish.h"
#include "surroundings.h"
#include "vehicles.h"

#include <camber/memory.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

#define PATIENCE 1.5     /* s for which a vanished vehicle may return */
#define EGO_REACH 6.0    /* m beyond its lane's end, as far as which the ego is still in it */
#define CAMERA_VOTE 0.25 /* beside a vehicle's station */
#define AGAINST_BIAS 1.2 /* vehicles, that turn a lane of a street round */
#define LOOK_PERIOD 0.19 /* s, between looks at the road */
#define MAP_REFRESH 0.05 /* m of shift, after which the map's nodes in range follow */

typedef struct {
    double range;
    const cmb_value *lights;
    const cmb_objects *objects;
    const cmb_ego *ego;
    const cmb_markings *markings;
    const cmb_map *map;
    const cmb_obstacles *obstacles;
    const cmb_signals *signals;
    const cmb_road *road;
    cmb_lanes *lanes;

    space space;
    window window;
    ego_filter filter;
    traffic traffic;
    chart chart;
    cmb_point applied_shift;
    light_pattern pattern;
    publisher publisher;
    tracer streets;
    double objects_time, next_look;
    cmb_grid focus;
} lane_graph;

static cmb_status configure(void *state, const cmb_host *host)
{
    lane_graph *self = state;
    cmb_error error = {0};
    return read_light_pattern(&self->pattern, self->lights, &error) ? CMB_OK
                                                                    : cmb_refuse(host, "%s", error.text);
}

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    lane_graph *self = state;
    space_init(&self->space);
    cmb_grid_init(&self->focus, 1, 1, (float[]){0});
    street_plan_init(&self->streets.plan, &self->streets.lanes);
    self->streets.plan.bias = AGAINST_BIAS;
    self->streets.lane_width = self->window.lane_width;
    self->objects_time = NAN;
    self->next_look = -INFINITY;
    self->window.space = &self->space;
    self->publisher.builder.lanes = self->lanes;
    self->publisher.lane_width = self->window.lane_width;
    return CMB_OK;
}

static cmb_bounds bounds_of_tile(const cmb_tile *tile)
{
    cmb_point corner = {(double)tile->column * CMB_TILE_SIDE, (double)tile->row * CMB_TILE_SIDE};
    return (cmb_bounds){corner, cmb_add(corner, cmb_xy(CMB_TILE_SIDE - 0.01, CMB_TILE_SIDE - 0.01))};
}

static void choose_nodes(lane_graph *self, uint64_t since)
{
    self->publisher.chosen.count = 0;
    for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(&self->focus, since, tile));)
        space_list(&self->space, bounds_of_tile(tile), false, &self->publisher.chosen);
}

static void project_vehicles(lane_graph *self, const cmb_host *host)
{
    self->traffic.fresh_count = 0;
    for (size_t i = 0; self->objects && host->fresh(host, self->objects) && i < self->objects->count; i++) {
        const cmb_object *object = &self->objects->items[i];
        double range = self->ego ? cmb_distance(cmb_place(object->pose), cmb_place(self->ego->pose)) : 0;
        if (cmb_is_motor_vehicle(object))
            traffic_observe(&self->traffic, &self->window, object, false, range, host->time);
    }
    if (self->ego && host->fresh(host, self->ego)) {
        cmb_object own = {.pose = self->ego->pose, .speed = self->ego->speed};
        traffic_observe(&self->traffic, &self->window, &own, true, 0, host->time);
    }
    traffic_retire(&self->traffic, &self->window, host->time - PATIENCE);
    for (size_t i = 0; self->map && i < self->traffic.fresh_count; i++)
        chart_vote(&self->chart, self->traffic.fresh[i], 1);
}

static void project_map(lane_graph *self, uint64_t since)
{
    for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(&self->focus, since, tile));)
        chart_project(&self->chart, &self->window, &self->map->lanes, bounds_of_tile(tile));
    if (cmb_distance(self->chart.shift, self->applied_shift) < MAP_REFRESH)
        return;
    self->applied_shift = self->chart.shift;
    choose_nodes(self, since);
    for (size_t i = 0; i < self->publisher.chosen.count; i++)
        window_include(&self->window, self->publisher.chosen.items[i]);
}

static void project_surroundings(lane_graph *self, const cmb_host *host)
{
    cmb_pose middle;
    if (self->markings && host->fresh(host, self->markings) &&
        project_ego_lane(&self->window, self->markings, self->ego->pose, &middle) && self->map)
        chart_vote(&self->chart, middle, CAMERA_VOTE);
    project_landmarks(&self->window,
                      self->obstacles && host->fresh(host, self->obstacles) ? self->obstacles : NULL,
                      self->signals && host->fresh(host, self->signals) ? self->signals : NULL, self->range);
}

static void project_road(lane_graph *self, const cmb_host *host)
{
    if (self->objects && host->fresh(host, self->objects)) {
        watch_traffic(&self->streets.plan, self->objects, host->time - self->objects_time);
        self->objects_time = host->time;
    }
    if (host->time < self->next_look)
        return;
    self->next_look = host->time + LOOK_PERIOD;
    project_streets(&self->window, &self->streets, &self->road->grid, self->ego->pose, self->range);
}

/* The ego's lane, and its distance to that lane's centre. */
static void locate_ego(lane_graph *self)
{
    cmb_lane_foot foot;
    int32_t lane = self->ego ? cmb_lanes_locate(self->lanes, self->filter.estimate, EGO_REACH, &foot) : NONE;
    if (lane != NONE && fabs(foot.offset) < foot.width) {
        self->lanes->ego_lane = lane;
        self->lanes->ego_offset = foot.offset;
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    lane_graph *self = state;
    window *frame = &self->window;
    self->space.time = host->time;
    uint64_t since = cmb_lanes_focus(&self->focus, self->ego, self->range, self->objects);
    if (self->map && host->fresh(host, self->map))
        chart_load(&self->chart, &self->space, &self->map->lanes);

    window_begin(frame);
    if (self->ego)
        project_ego(&self->filter, frame, self->ego);
    if (self->map) {
        chart_begin(&self->chart, frame);
        project_map(self, since);
    }
    for (const cmb_tile *tile = NULL;
         self->signals && !self->map && (tile = cmb_grid_changed(&self->focus, since, tile));)
        project_lights(frame, &self->pattern, self->signals, bounds_of_tile(tile));
    if (self->ego)
        project_surroundings(self, host);
    if (self->ego && self->road && self->road->grid.layer_count)
        project_road(self, host);
    project_vehicles(self, host);
    window_solve(frame);
    traffic_settle(&self->traffic, frame);

    if (self->ego)
        self->filter.estimate = frame->graph.poses[frame->ego];
    for (const cmb_tile *tile = NULL;
         self->obstacles && (tile = cmb_grid_changed(&self->focus, since, tile));)
        cut_at_obstacles(&self->space, self->obstacles, bounds_of_tile(tile));
    choose_nodes(self, since);
    publish_lanes(&self->publisher, &self->space);
    locate_ego(self);
    if (self->map) {
        chart_end(&self->chart, frame);
        host->metric(host, "map_shift", cmb_norm(self->chart.shift));
    }
    return CMB_OK;
}

/* Gives the whole network. */
static cmb_status finish(void *state, const cmb_host *host)
{
    (void)host;
    lane_graph *self = state;
    window_begin(&self->window);
    if (self->map && self->chart.cells.layer_count) {
        bool placeless = self->focus.tile_count == 0; /* with a map alone, all of it counts */
        for (size_t i = 0; placeless && i < self->chart.count; i++)
            cmb_lanes_focus(&self->focus, &(cmb_ego){.pose = self->chart.points[i].pose}, SPACING, NULL);
        chart_begin(&self->chart, &self->window);
        project_map(self, 0);
    }
    traffic_retire(&self->traffic, &self->window, INFINITY);
    choose_nodes(self, 0);
    for (size_t i = 0; i < self->publisher.chosen.count; i++)
        window_include(&self->window, self->publisher.chosen.items[i]);
    window_solve(&self->window);
    publish_lanes(&self->publisher, &self->space);
    locate_ego(self);
    return CMB_OK;
}

static void destroy(void *state)
{
    lane_graph *self = state;
    space_free(&self->space);
    window_free(&self->window);
    traffic_free(&self->traffic);
    tracer_free(&self->streets);
    chart_free(&self->chart);
    publisher_free(&self->publisher);
    cmb_grid_free(&self->focus);
    free(self->pattern.lanes);
}

CMB_PLUGIN(
    lane_graph, "lane.graph",
    "Lanes from vehicles, the ego's lane, the road's shape, a map, buildings and traffic lights, aligned in "
    "a pose graph. "
    "Every input is optional.",
    CMB_PARAMS(CMB_REAL(lane_graph, window.lane_width, 3.5, 2.4, 4.5, "m", "the usual one"),
               CMB_REAL(lane_graph, range, 50, 10, 300, "m",
                        "around the ego, in which the map is used and lanes are given"),
               CMB_REAL(lane_graph, traffic.wander, 0.4, 0.05, 2, "m",
                        "standard deviation of a vehicle from its lane's centre"),
               CMB_REAL(lane_graph, traffic.least_speed, 0.5, 0.01, 30, "m/s",
                        "slower vehicles count as standing"),
               CMB_REAL(lane_graph, filter.deviation, 0.3, 0.01, 3, "m", "of the ego's measured position"),
               CMB_REAL(lane_graph, window.drift, 0.05, 0.001, 1, "m",
                        "a lane is never taken as better known than this"),
               CMB_REAL(lane_graph, publisher.least_existence, 0.5, 0, 1, "",
                        "the probability from which a lane is given"),
               CMB_CHOICE(lane_graph, streets.plan.keep, "right", "right|left",
                          "the side of a street that traffic keeps to"),
               CMB_TABLE(lane_graph, lights, "models/traffic-light.lua",
                         "the lanes around a light, by scripts/learn-lights.lua")),
    CMB_INPUTS(CMB_OPTIONAL(lane_graph, objects, cmb_objects), CMB_OPTIONAL(lane_graph, ego, cmb_ego),
               CMB_OPTIONAL(lane_graph, markings, cmb_markings), CMB_OPTIONAL(lane_graph, map, cmb_map),
               CMB_OPTIONAL(lane_graph, obstacles, cmb_obstacles),
               CMB_OPTIONAL(lane_graph, signals, cmb_signals), CMB_ADDED(lane_graph, road, cmb_road)),
    CMB_OUTPUTS(CMB_PORT(lane_graph, lanes, cmb_lanes)),
    CMB_METRICS(CMB_METRIC("map_shift", "m", "by which the map is found to be misplaced")),
    .configure = configure, .start = start, .step = step, .finish = finish, .destroy = destroy);
