/* The obstacle-aware heuristic: how far a disc inside the body, around the rear axle, must go to a target. */
#ifndef PARKING_DISTANCES_H
#define PARKING_DISTANCES_H

#include "space.h"

typedef struct {
    cmb_point corner;
    double cell;
    int columns, rows;
    float *cells; /* INFINITY where the target cannot be reached, not even by the disc */
} distances;

void distances_compute(distances *self, const space *world, cmb_bounds bounds, cmb_point target);

/* INFINITY outside the bounds. */
double distances_at(const distances *self, cmb_point point);

#endif
