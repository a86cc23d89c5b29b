/* A flow map as what a planner asks of it: the cost of a metre by place and direction, and likely poses. */
#ifndef FIELD_H
#define FIELD_H

#include <camber/grid.h>
#include <camber/msg/flows.h>
#include <camber/random.h>

enum { HEADINGS = 16 };

typedef struct {
    double conformity; /* what going against every flow costs, beyond 1 */
    double half_flow;  /* the people going one's way who halve that */
    double shyness;    /* what a place costs that is sure to be busy */
    cmb_grid costs;    /* a layer for each heading */
} field;

void field_build(field *self, const cmb_flow_map *map, double time);

/* For a direction of unit length. The reader is that of layer 0. */
double field_cost(cmb_grid_reader *costs, cmb_point place, cmb_point direction);

/* A pose that someone might have near that place. */
cmb_pose draw_flow(const cmb_flow_place *at, double spacing, cmb_random *random);

#endif
