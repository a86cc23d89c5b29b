/* The global planner of D'Arcy, Fazli and Simon (2017, section V). At each step:
 *   1. obstacles that have come into view join its own map;
 *   2. if they block the way, or the vehicle has lost it, the tree is pruned and grown back (tree.c);
 *   3. the way is smoothed from where the vehicle is, and put out as a route. */
#include "tree.h"

#include <camber/map.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <camber/sketch.h>

#define SAME_PLACE 0.3 /* m, within which an outline is one that is known */
#define OUTSKIRTS 10.0 /* m around all that is known, where samples lie if there is no map */
#define RETRY 1.0      /* s, after a search that failed */
#define SPACING 0.5    /* m, between the route's points */
#define FARTHEST 1e4   /* m, of a goal */

enum { TREE_COLOUR = 0x8a94a6 };

typedef struct {
    tree tree;
    double clearance, speed, patience;
    bool avoid_movers;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_goal *goal;
    const cmb_map *map;
    const cmb_obstacles *obstacles;
    const cmb_objects *objects;
    cmb_path *route;
    cmb_sketch *branches;

    cmb_obstacles seen;
    walls ground, known;
    cmb_point *way; /* from the vehicle to the goal */
    size_t way_count;
    double due; /* s, when the next search is made at the latest */
    double searches, pruned;
} node;

static bool is_same_outline(cmb_polygon a, cmb_polygon b)
{
    bool same = a.count == b.count;
    for (size_t i = 0; same && i < a.count; i++)
        same = cmb_distance(a.points[i], b.points[i]) < SAME_PLACE;
    return same;
}

static void remember(node *self, cmb_polygon outline)
{
    for (size_t i = 0; i < self->seen.count; i++)
        if (is_same_outline(self->seen.items[i].outline, outline))
            return;
    CMB_PUSH(self->seen.items, self->seen.count,
             (cmb_obstacle){.outline = cmb_polygon_of(outline.points, outline.count)});
}

static void update_walls(node *self, const cmb_host *host)
{
    if (host->fresh(host, self->map)) {
        self->ground.count = 0;
        walls_add_ground(&self->ground, self->map);
    }
    for (size_t i = 0; self->obstacles && i < self->obstacles->count; i++)
        remember(self, self->obstacles->items[i].outline);
    self->known.count = 0;
    walls_add_near(&self->known, &self->ground, cmb_place(self->ego->pose), INFINITY);
    for (size_t i = 0; i < self->seen.count; i++)
        walls_add_outline(&self->known, self->seen.items[i].outline);
    for (size_t i = 0; self->avoid_movers && self->objects && i < self->objects->count; i++) {
        const cmb_object *it = &self->objects->items[i];
        cmb_point corners[4];
        cmb_box_corners(it->pose, it->length / 2, it->length / 2, it->width, corners);
        walls_add_outline(&self->known, (cmb_polygon){corners, 4});
    }
}

static cmb_bounds search_bounds(const node *self)
{
    cmb_bounds bounds =
        cmb_bounds_of((cmb_point[]){cmb_place(self->ego->pose), cmb_place(self->goal->pose)}, 2);
    for (const wall *it = self->known.items; it < self->known.items + self->known.count; it++)
        bounds = cmb_bounds_with(cmb_bounds_with(bounds, it->from), it->to);
    cmb_point rim = self->ground.count ? cmb_xy(0, 0) : cmb_xy(OUTSKIRTS, OUTSKIRTS);
    return (cmb_bounds){cmb_sub(bounds.low, rim), cmb_add(bounds.high, rim)};
}

static void draw_tree(const node *self)
{
    cmb_sketch_clear(self->branches);
    cmb_sketch_begin(self->branches, CMB_SEGMENTS, TREE_COLOUR, 0.4);
    for (size_t i = 1; i < self->tree.count; i++) {
        cmb_sketch_point(self->branches, self->tree.nodes[i].place);
        cmb_sketch_point(self->branches, self->tree.nodes[self->tree.nodes[i].parent].place);
    }
}

/* Returns why there is no way, or NULL. */
static const char *search(node *self)
{
    cmb_point place = cmb_place(self->ego->pose), goal = cmb_place(self->goal->pose);
    self->way_count = 0;
    if (!is_on_ground(self->map, goal))
        return "the goal lies outside the area";
    if (!is_on_ground(self->map, place))
        return "the vehicle is outside the area";
    if (cmb_distance(place, goal) > FARTHEST)
        return "the goal is over 10 km away";
    self->pruned += (double)tree_prune(&self->tree, &self->known);
    size_t at = tree_grow(&self->tree, &self->known, search_bounds(self), place);
    draw_tree(self);
    if (at == NO_NODE) {
        tree_plant(&self->tree, goal);
        return "no way leads to the goal: it or the vehicle is walled in";
    }
    CMB_PUSH(self->way, self->way_count, place);
    for (; at; at = self->tree.nodes[at].parent)
        CMB_PUSH(self->way, self->way_count, self->tree.nodes[at].place);
    CMB_PUSH(self->way, self->way_count, goal);
    return NULL;
}

static bool is_way_open(const node *self)
{
    for (size_t i = 1; i < self->way_count; i++)
        if (!walls_let_pass(&self->known, self->way[i - 1], self->way[i], self->tree.margin))
            return false;
    return true;
}

static void write_route(node *self)
{
    cmb_path *route = self->route;
    route->count = 0;
    for (size_t i = 1; i < self->way_count; i++) {
        cmb_point from = self->way[i - 1], to = self->way[i];
        size_t parts = (size_t)(cmb_distance(from, to) / SPACING) + 1;
        double yaw = cmb_bearing(from, to), speed = fmin(self->speed, self->vehicle->max_speed);
        for (size_t part = i > 1; part <= parts; part++) {
            cmb_point place = cmb_between(from, to, (double)part / (double)parts);
            CMB_PUSH(route->points, route->count,
                     (cmb_waypoint){.x = place.x, .y = place.y, .yaw = yaw, .speed = speed});
        }
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    node *self = state;
    cmb_point goal = cmb_place(self->goal->pose);
    self->tree.margin = self->vehicle->width / 2 + self->clearance;
    self->tree.random = cmb_random_stream(host->seed, host->tick);
    update_walls(self, host);
    if (!self->tree.count || cmb_distance(self->tree.nodes[0].place, goal) > 0) {
        tree_plant(&self->tree, goal);
        self->due = -INFINITY;
    }
    if (self->way_count)
        self->way[0] = cmb_place(self->ego->pose);
    if (host->time >= self->due || !is_way_open(self)) {
        self->route->failure = search(self);
        self->due = host->time + (self->way_count ? self->patience : RETRY);
        self->searches++;
    } else {
        host->withhold(host, self->branches);
    }
    size_t before = self->way_count;
    if (before && (self->way_count = way_smooth(self->way, before, &self->known, self->tree.margin)) < before)
        self->due = host->time + self->patience;
    write_route(self);
    host->metric(host, "searches", self->searches);
    host->metric(host, "pruned", self->pruned);
    return CMB_OK;
}

static void destroy(void *state)
{
    node *self = state;
    cmb_message_free(&cmb_obstacles_type, &self->seen);
    free(self->tree.nodes);
    free(self->ground.items);
    free(self->known.items);
    free(self->way);
    if (!self->branches)
        return;
    free(self->route->points);
    cmb_sketch_free(self->branches);
}

CMB_PLUGIN(
    node, "planner.drrt",
    "Finds a route of straight lines over open ground, around the obstacles that it has seen so far.",
    CMB_PARAMS(CMB_REAL(node, tree.step, 3, 0.1, 100, "m", "the longest branch"),
               CMB_INT(node, tree.most_nodes, 5000, 1, 1e5, "", "that a search may add before it fails"),
               CMB_REAL(node, clearance, 0.3, 0, 10, "m", "between the vehicle's side and an obstacle"),
               CMB_REAL(node, speed, 1.5, 0.01, 50, "m/s", "of the route, within the vehicle's limit"),
               CMB_REAL(node, patience, 10, 0.1, 1e6, "s", "to pass a corner, after which it searches again"),
               CMB_FLAG(node, avoid_movers, false, "the objects are obstacles too, where they are now")),
    CMB_INPUTS(CMB_PORT(node, ego, cmb_ego), CMB_PORT(node, vehicle, cmb_vehicle),
               CMB_PORT(node, goal, cmb_goal), CMB_OPTIONAL(node, map, cmb_map),
               CMB_OPTIONAL(node, obstacles, cmb_obstacles), CMB_OPTIONAL(node, objects, cmb_objects)),
    CMB_OUTPUTS(CMB_PORT(node, route, cmb_path), CMB_PORT(node, branches, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("searches", "", "how often the tree was pruned and grown back"),
                CMB_METRIC("pruned", "", "nodes that were cut off")),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
