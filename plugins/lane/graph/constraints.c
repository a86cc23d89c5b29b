/* The constraints of section III-C.2 that hold between frames: priors, road geometry and lane width. */
#include "window.h"

#define HELD 0.2            /* m, along a lane, so that the nodes keep their spacing */
#define FREE 100.0          /* m or rad */
#define HEADING_BASE 5.0    /* m, over which a deviation across gives that of the heading */
#define MAP_DEVIATION 0.3   /* m, of a map's lane from the rest of that map */
#define WIDTH_DEVIATION 0.5 /* m */
#define TOLERANCE 4.0       /* Φ */

/* A clothoid's curvature changes slowly, and a tight bend may change more than a straight. */
#define SLIP 0.03         /* m, across a link from the arc through its ends */
#define STRAIGHTNESS 0.01 /* rad, of a link's turn from that of the links around it */
#define BENDING 0.5       /* more, as a share of that turn */

/* A node outside the window takes part, but stays where it is. */
static int32_t variable_of(window *self, int32_t index)
{
    const space_node *node = &self->space->nodes[index];
    return node->window == self->number ? node->variable : cmb_pose_graph_add(&self->graph, node->pose, true);
}

static void constrain_prior(window *self, const space_node *node)
{
    double deviation = node->weight > 0 ? 1 / sqrt(node->weight) : FREE;
    spread prior = {node->landmark     ? deviation
                    : node->weight > 0 ? HELD
                                       : FREE,
                    deviation, deviation / HEADING_BASE};
    window_constrain(self, CMB_WORLD, node->variable, node->seen, prior, 0);
    if (self->map != NONE && space_is_mapped(self->space, node))
        window_constrain(
            self, self->map, node->variable, node->mapped,
            (spread){node->weight > 0 ? FREE : HELD, MAP_DEVIATION, MAP_DEVIATION / HEADING_BASE},
            node->weight > 0 ? TOLERANCE : 0);
}

/* The next node, if the link is the majority's from both ends. */
static int32_t firm_link(const space *known, int32_t index, int direction)
{
    int32_t other = space_follow(known, index, direction);
    return other != NONE && space_follow(known, other, !direction) == index ? other : NONE;
}

static cmb_pose evidence_of(const space *known, int32_t index)
{
    const space_node *node = &known->nodes[index];
    return node->weight > 0 ? node->seen : node->pose;
}

/* On a clothoid, a link's curvature is the mean of that before and after it. */
static void constrain_geometry(window *self, int32_t from, int32_t to)
{
    const space *known = self->space;
    int32_t ends[2] = {from, to};
    for (int direction = BEHIND; direction <= AHEAD; direction++)
        for (int step = 0; step < 2 && firm_link(known, ends[direction], direction) != NONE; step++)
            ends[direction] = firm_link(known, ends[direction], direction);
    cmb_pose first = evidence_of(known, ends[BEHIND]), last = evidence_of(known, ends[AHEAD]);
    double length = cmb_distance(cmb_place(known->nodes[from].pose), cmb_place(known->nodes[to].pose));
    double turn = cmb_wrap(last.yaw - first.yaw) * length /
                  fmax(cmb_distance(cmb_place(first), cmb_place(last)), SPACING / 2);
    cmb_pose arc = {length * cos(turn / 2), length * sin(turn / 2), turn};
    int32_t start = variable_of(self, from);
    window_constrain(self, start, variable_of(self, to), arc,
                     (spread){FREE, SLIP + fabs(turn) / 2, STRAIGHTNESS + BENDING * fabs(turn)}, 0);
}

/* Where the camera or the map has measured a lane, they know its width better than any rule. */
static void constrain_width(window *self, const space_node *node, int side)
{
    int32_t other = node->beside[side];
    if (!space_is_alive(self->space, other) || node->width_weight > 0)
        return;
    const space_node *beside = &self->space->nodes[other];
    cmb_pose expected = {0, side == LEFT ? self->lane_width : -self->lane_width,
                         cmb_dot(node->forward, beside->forward) > 0 ? 0 : CMB_PI};
    window_constrain(self, node->variable, variable_of(self, other), expected,
                     (spread){FREE, 2 * WIDTH_DEVIATION, FREE}, TOLERANCE / 4);
}

void constrain_members(window *self)
{
    const space *known = self->space;
    for (size_t i = 0; i < self->members.count; i++) {
        int32_t index = self->members.items[i];
        const space_node *node = &known->nodes[index];
        constrain_prior(self, node);
        int32_t next = firm_link(known, index, AHEAD), before = firm_link(known, index, BEHIND);
        if (next != NONE)
            constrain_geometry(self, index, next);
        if (before != NONE && known->nodes[before].window != self->number)
            constrain_geometry(self, before, index);
        for (int side = LEFT; side <= RIGHT && !node->shadowed; side++)
            constrain_width(self, node, side);
    }
}
