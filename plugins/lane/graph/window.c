#include "window.h"

#include <camber/memory.h>

#define TOLERANCE 4.0                     /* Φ of an association: it holds in full within two deviations */
#define FREE 100.0                        /* m, as the deviation along a lane, where nothing can be told */
#define HEADING_BASE 5.0                  /* m, over which a deviation across gives that of the heading */
#define SAME_LANDMARK 1.5                 /* m */
#define PRECISION 0.02                    /* m */
enum { MOST_ITERATIONS = 4, MARGIN = 3 }; /* the last: nodes to each side of one that was matched */

void window_begin(window *self)
{
    self->number++;
    self->graph.pose_count = self->graph.constraint_count = self->entry_count = self->members.count = 0;
    self->ego = self->map = NONE;
}

void window_free(window *self)
{
    cmb_pose_graph_free(&self->graph);
    free(self->entries);
    free(self->members.items);
}

size_t window_constrain(window *self, int32_t from, int32_t to, cmb_pose measured, spread deviation,
                        double tolerance)
{
    cmb_constraint constraint = {from,
                                 to,
                                 measured,
                                 {1 / cmb_square(deviation.along), 0, 0, 1 / cmb_square(deviation.across), 0,
                                  1 / cmb_square(deviation.yaw)},
                                 tolerance};
    return cmb_pose_graph_constrain(&self->graph, constraint);
}

cmb_pose window_correct(const window *self, cmb_pose sensed)
{
    if (self->ego == NONE)
        return sensed;
    return cmb_pose_compose(self->graph.poses[self->ego], cmb_pose_relative(self->measured_ego, sensed));
}

static cmb_pose in_world(const window *self, const station *given)
{
    if (given->from == FROM_MAP)
        return cmb_pose_compose(self->graph.poses[self->map], given->pose);
    return given->sensed ? window_correct(self, given->pose) : given->pose;
}

void window_include(window *self, int32_t index)
{
    space_node *node = &self->space->nodes[index];
    if (node->window == self->number)
        return;
    node->window = self->number;
    node->variable = cmb_pose_graph_add(&self->graph, node->pose, false);
    CMB_PUSH(self->members.items, self->members.count, index);
}

static int32_t match_landmark(space *known, cmb_pose pose)
{
    space_search(known, cmb_place(pose), SAME_LANDMARK, true);
    int32_t best = NONE;
    for (size_t i = 0; i < known->near.count; i++) {
        int32_t other = known->near.items[i];
        if (best == NONE || cmb_distance(cmb_place(known->nodes[other].pose), cmb_place(pose)) <
                                cmb_distance(cmb_place(known->nodes[best].pose), cmb_place(pose)))
            best = other;
    }
    return best;
}

static double weight_of(const station *given)
{
    return 1 / cmb_square(given->deviation);
}

/* (24), and what else a station tells of its node besides the place. */
static void describe_node(const window *self, space_node *node, const station *given)
{
    node->existence = 1 - (1 - node->existence) * (1 - given->existence);
    node->observed |= given->from == FROM_VEHICLE || given->from == FROM_CAMERA;
    node->suggested |= given->from == FROM_ROAD;
    node->speed_limit = given->speed_limit > 0 ? given->speed_limit : node->speed_limit;
    if (given->width > 0) {
        node->width_weight += weight_of(given);
        node->width = cmb_mix(node->width, given->width, weight_of(given) / node->width_weight);
    }
    if (given->from == FROM_MAP && !space_is_mapped(self->space, node)) {
        double along = cmb_pose_relative(in_world(self, given), node->pose).x;
        node->mapped = cmb_pose_along_arc(given->pose, 0, along);
        node->map_epoch = self->space->map_epoch;
    }
}

/* Sections III-C.2d and e: the station as it was measured, and its tie to the node. */
static void associate(window *self, const station *given, cmb_pose pose, int32_t index)
{
    entry added = {*given, index, .variable = cmb_pose_graph_add(&self->graph, pose, false)};
    spread half = {given->deviation, given->deviation / 2, given->deviation / 2 / HEADING_BASE};
    if (given->sensed && self->ego != NONE)
        window_constrain(self, self->ego, added.variable, cmb_pose_relative(self->measured_ego, given->pose),
                         half, 0);
    else
        window_constrain(self, CMB_WORLD, added.variable, pose, half, 0);

    const space_node *node = &self->space->nodes[index];
    double rest = given->deviation * sqrt(0.75);
    if (node->landmark)
        added.association = window_constrain(self, node->variable, added.variable, (cmb_pose){0},
                                             (spread){rest, rest, 1}, TOLERANCE);
    else
        added.association = window_constrain(self, node->variable, added.variable,
                                             space_foot(self->space, index, cmb_place(pose)),
                                             (spread){FREE, rest, rest / HEADING_BASE}, TOLERANCE);
    CMB_PUSH(self->entries, self->entry_count, added);
}

int32_t window_add(window *self, const station *given, int32_t last)
{
    space *known = self->space;
    cmb_pose pose = in_world(self, given);
    int32_t index =
        given->from == FROM_LANDMARK ? match_landmark(known, pose) : space_match(known, pose, last);
    bool is_new = index == NONE;
    if (is_new) {
        index = space_add(known, pose);
        known->nodes[index].weight = given->from == FROM_MAP ? 0 : weight_of(given);

        known->nodes[index].landmark = given->from == FROM_LANDMARK;
    }
    describe_node(self, &known->nodes[index], given);
    window_include(self, index);
    if (!is_new && given->from != FROM_MAP)
        associate(self, given, pose, index);
    space_pass(known, last, index, given->from == FROM_LIGHT ? 0.1f : 1);
    return index;
}

/* (22): the weighted mean. A lane's node moves only across its lane. Weights stop growing, so that the space
 * follows a pose that drifts. */
static void merge(window *self, entry *merged)
{
    space_node *node = &self->space->nodes[merged->node];
    cmb_pose pose = in_world(self, &merged->given), offset = cmb_pose_relative(node->seen, pose);
    double scale = cmb_constraint_scale(&self->graph, &self->graph.constraints[merged->association]);
    double weight = weight_of(&merged->given) * scale * scale, share = weight / (node->weight + weight);
    if (!node->landmark) {
        cmb_pose foot = space_foot(self->space, merged->node, cmb_place(pose));
        offset = (cmb_pose){0, offset.y - foot.y, cmb_wrap(offset.yaw - foot.yaw)};
    }
    node->seen =
        cmb_pose_compose(node->seen, (cmb_pose){share * offset.x, share * offset.y, share * offset.yaw});
    merged->weight = weight;
    node->weight = fmin(node->weight + weight, 1 / cmb_square(self->drift));
}

static void widen(window *self)
{
    size_t matched = self->members.count;
    for (size_t i = 0; i < matched; i++)
        for (int direction = BEHIND; direction <= AHEAD; direction++) {
            int32_t at = self->members.items[i];
            for (int step = 0; step < MARGIN && (at = space_follow(self->space, at, direction)) != NONE;
                 step++)
                window_include(self, at);
        }
}

void window_solve(window *self)
{
    space *known = self->space;
    size_t matched = self->members.count;
    widen(self);
    for (size_t i = 0; i < matched; i++)
        if (!known->nodes[self->members.items[i]].landmark)
            space_survey(known, self->members.items[i]);
    constrain_members(self);
    if (!cmb_pose_graph_solve(&self->graph, MOST_ITERATIONS, PRECISION).solved)
        return;
    for (size_t i = 0; i < self->members.count; i++) {
        int32_t index = self->members.items[i];
        space_move(known, index, self->graph.poses[known->nodes[index].variable]);
    }
    for (size_t i = 0; i < self->entry_count; i++)
        merge(self, &self->entries[i]);

    /* A node that has grown may now outshine another. */
    size_t solved = self->members.count;
    for (size_t i = 0; i < matched; i++) {
        space_search(known, cmb_place(known->nodes[self->members.items[i]].pose), 1.5 * SPACING, false);
        for (size_t k = 0; k < known->near.count; k++)
            window_include(self, known->near.items[k]);
    }
    for (size_t i = solved; i < self->members.count; i++)
        space_survey(known, self->members.items[i]);
}
