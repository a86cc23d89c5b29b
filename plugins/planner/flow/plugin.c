/* CLiFF-RRT* (Palmieri et al. 2017).
 * 1. Price each metre by how many people go that way there (field.c).
 * 2. Draw poses: most from the map's flows, some anywhere, and once there is a way, some beside it.
 * 3. Grow an RRT* through them (tree.c), and take its cheapest way to the goal. */
#include "../common/trip.h"
#include "field.h"
#include "tree.h"

#include <camber/memory.h>
#include <camber/sketch.h>

#define REFINING 0.3         /* the share of poses drawn beside the best way */
#define GOAL_BIAS 0.2        /* the share drawn at the goal, until there is a way */
#define REFINING_PLACE 0.15  /* of the reach: their deviation from it */
#define REFINING_HEADING 0.1 /* rad */
#define DETOUR 1.5           /* of the straight distance: a longer way is drawn only by chance */
#define SHORTEST_REACH 2.0   /* m, or two turning radii */
#define PRICING_STEP 0.4     /* m */
#define WALKER_CURVATURE 2.0 /* 1/m, without a vehicle */
#define FARTHEST 2000.0      /* m */
enum { CURVES_A_WAY = 4 };   /* that the reach is made for */
enum { LOOK_EVERY = 100, TREE_COLOUR = 0x8d7bd8, MOST_DRAWN = 300 };

typedef struct {
    trip trip;
    field field;
    tree tree;
    int budget;
    double guidance;
    const cmb_flow_map *flows;
    cmb_path *path;
    cmb_sketch *branches;

    bool has_field;
    cmb_grid_reader costs;
    size_t *likely, likely_count; /* the places that poses are drawn at */
    cmb_random random;
} planner;

static cmb_status start(void *state, const cmb_host *host)
{
    return trip_check(&((planner *)state)->trip, host);
}

static double metre_cost(void *context, cmb_point place, cmb_point direction)
{
    planner *self = context;
    return trip_hindrance(&self->trip, place) * field_cost(&self->costs, place, direction);
}

static void list_likely_places(planner *self)
{
    const trip *way = &self->trip;
    double longest = DETOUR * cmb_distance(way->start, way->target) + self->tree.reach;
    self->likely_count = 0;
    for (size_t i = 0; self->flows && i < self->flows->count; i++) {
        const cmb_flow_place *at = &self->flows->places[i];
        if (at->support >= 1 &&
            cmb_distance(way->start, at->place) + cmb_distance(at->place, way->target) < longest)
            CMB_PUSH(self->likely, self->likely_count, i);
    }
}

static knot knot_at(cmb_pose pose)
{
    return (knot){cmb_place(pose), cmb_direction(pose.yaw)};
}

static knot draw_knot(planner *self)
{
    const trip *way = &self->trip;
    cmb_random *random = &self->random;
    if (way->line.count > 1 && cmb_random_chance(random, REFINING)) {
        cmb_pose pose =
            cmb_curve_pose(&way->line, cmb_random_uniform(random, 0, cmb_curve_length(&way->line)));
        pose = cmb_pose_compose(
            pose, (cmb_pose){.y = cmb_random_normal(random, REFINING_PLACE * self->tree.reach)});
        pose.yaw += cmb_random_normal(random, REFINING_HEADING);
        return knot_at(pose);
    }
    if (way->line.count < 2 && cmb_random_chance(random, GOAL_BIAS))
        return (knot){.place = way->target};
    if (self->likely_count && cmb_random_chance(random, self->guidance)) {
        size_t place = self->likely[cmb_random_below(random, self->likely_count)];
        return knot_at(draw_flow(&self->flows->places[place], self->flows->spacing, random));
    }
    double x = cmb_random_uniform(random, way->area.low.x, way->area.high.x);
    return (knot){.place = {x, cmb_random_uniform(random, way->area.low.y, way->area.high.y)}};
}

/* Without a vehicle the traveller is a walker, who sets off in any direction. */
static void plant(planner *self)
{
    const trip *way = &self->trip;
    tree *search = &self->tree;
    search->max_curvature =
        way->vehicle ? tan(way->vehicle->max_steer) / way->vehicle->wheelbase : WALKER_CURVATURE;
    search->reach = fmax(cmb_distance(way->start, way->target) / CURVES_A_WAY,
                         fmax(SHORTEST_REACH, 2 / search->max_curvature));
    search->resolution = PRICING_STEP;
    search->metre_cost = metre_cost;
    search->context = self;
    tree_plant(search, (knot){way->start, way->vehicle ? cmb_direction(way->ego->pose.yaw) : cmb_xy(0, 0)});
}

static const char *plan(planner *self, const cmb_host *host)
{
    trip *way = &self->trip;
    double cost = 0;
    plant(self);
    if (trip_leaves(way, &self->field.costs) || cmb_distance(way->start, way->target) > FARTHEST)
        return TRIP_OUTSIDE;
    if (cmb_distance(way->start, way->target) == 0)
        return NULL;
    for (int i = 0; i < 2 * CURVES_A_WAY; i++) /* the direct way first */
        tree_grow(&self->tree, (knot){.place = way->target});
    list_likely_places(self);
    for (int left = self->budget - 1; left >= 0; left--) {
        tree_grow(&self->tree, draw_knot(self));
        int last = left % LOOK_EVERY ? -1 : tree_way_to(&self->tree, way->target, &cost);
        if (last >= 0) {
            way->line.count = 0;
            tree_trace(&self->tree, last, way->target, &way->line);
        }
    }
    if (!way->line.count)
        return TRIP_WALLED_IN ", or the budget is too small";
    host->metric(host, "cost", cost);
    return NULL;
}

static void draw_branches(const planner *self)
{
    const tree *search = &self->tree;
    cmb_sketch_clear(self->branches);
    cmb_sketch_begin(self->branches, CMB_SEGMENTS, TREE_COLOUR, 0.35);
    for (size_t i = 1; i < search->count; i += 1 + search->count / MOST_DRAWN) {
        cmb_sketch_point(self->branches, search->nodes[search->nodes[i].parent].knot.place);
        cmb_sketch_point(self->branches, search->nodes[i].knot.place);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    planner *self = state;
    self->has_field &= !host->fresh(host, self->flows);
    if (!trip_begin(&self->trip, host))
        return CMB_IDLE;
    if (!self->has_field || self->field.shyness > 0)
        field_build(&self->field, self->flows ? self->flows : &(cmb_flow_map){0}, host->time);
    self->has_field = true;
    self->costs = cmb_grid_read(&self->field.costs, 0);
    self->random = cmb_random_stream(host->seed, host->tick);
    trip_end(&self->trip, plan(self, host), self->path, host);
    draw_branches(self);
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    cmb_curve_free(&self->trip.line);
    cmb_grid_free(&self->field.costs);
    cmb_sketch_free(self->branches);
    free(self->tree.nodes);
    free(self->likely);
    free(self->path->points);
}

CMB_PLUGIN(planner, "planner.flow", "A path that goes with the flow of people, by CLiFF-RRT*.",
           CMB_PARAMS(TRIP_PARAMS(planner),
                      CMB_INT(planner, budget, 2000, 1, 1e5, "", "of poses drawn for one plan"),
                      CMB_REAL(planner, guidance, 0.8, 0, 1, "",
                               "the share of the poses that the flows give; 0 is plain RRT*"),
                      CMB_REAL(planner, field.conformity, 0.7, 0, 100, "",
                               "what a metre costs beyond 1 where nobody goes that way"),
                      CMB_REAL(planner, field.half_flow, 1.5, 0.01, 1e4, "1/rad",
                               "the people going that way who halve this"),
                      CMB_REAL(planner, field.shyness, 0, 0, 100, "",
                               "what a metre costs more where it is sure to be busy now"),
                      CMB_REAL(planner, tree.bending, 0.5, 0, 1000, "m^2",
                               "what a metre costs more for its squared curvature")),
           CMB_INPUTS(TRIP_INPUTS(planner), CMB_OPTIONAL(planner, flows, cmb_flow_map)),
           CMB_OUTPUTS(CMB_PORT(planner, path, cmb_path), CMB_PORT(planner, branches, cmb_sketch)),
           CMB_METRICS(CMB_METRIC("reached", "", "1 while the plan reaches its target"),
                       CMB_METRIC("cost", "m", "of the last plan")),
           .start = start, .step = step, .destroy = destroy);
