/* From the nodes to lanes, which end wherever they fork or join. */
#ifndef PUBLISH_H
#define PUBLISH_H

#include "space.h"

#include <camber/lanes.h>

/* A node that is shown. */
typedef struct {
    int32_t node;
    int32_t links[2]; /* knots, or NONE */
    int degrees[2];   /* of the links behind and ahead, its own and others' */
    int32_t lane;     /* that it lies in */
    bool dropped;
} knot;

typedef struct {
    int32_t from, to; /* knots */
} span;

typedef struct {
    double lane_width, least_existence;
    cmb_lane_builder builder;
    node_list chosen; /* the caller fills it */
    knot *knots;
    size_t count;
    int32_t *knot_of; /* by node; right only where that knot names the node */
    size_t known_nodes;
    span *spans;                     /* by lane */
    int32_t *leaving, *next_leaving; /* the lanes that start at a knot */
    vote *votes;                     /* by lane */
} publisher;

/* topology.c: makes the knots of the chosen nodes, and links them. */
void link_knots(publisher *self, space *known);

static inline int32_t knot_of(const publisher *self, int32_t node)
{
    int32_t found = node == NONE || (size_t)node >= self->known_nodes ? NONE : self->knot_of[node];
    return (size_t)found < self->count && self->knots[found].node == node && !self->knots[found].dropped
               ? found
               : NONE;
}

void publish_lanes(publisher *self, space *known);
void publisher_free(publisher *self);

#endif
