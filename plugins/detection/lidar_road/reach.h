/* The smooth ground that a vehicle can drive to. A gap in a curb or a row of posts is too narrow for it. */
#ifndef REACH_H
#define REACH_H

#include "surface.h"

typedef struct {
    int at;
    int farthest; /* squares from the sensor, on the way here */
} visit;

/* Start it zeroed. */
typedef struct {
    float *distances; /* the result: m from each square to where the vehicle's middle can go */
    float *clearances;
    visit *queue;
} reach;

/* `own_row` is the row of squares that the vehicle drives along. */
void find_reach(reach *self, const surface *ground, int own_row, double half_width);
void free_reach(reach *self);

#endif
