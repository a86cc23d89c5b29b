/* Everyone's velocities so far, by the cell that they were seen in. */
#ifndef SIGHTINGS_H
#define SIGHTINGS_H

#include "mixture.h"

#include <camber/grid.h>

typedef struct {
    int64_t column, row;
} cell;

typedef struct {
    cell cell;
    cmb_point place, heading;
    velocity velocity;
    double time;
    int64_t id;
} sighting;

typedef struct {
    sighting *items;
    size_t count;
    double side; /* m, of the cells */
} sightings;

/* Orders them by row, column, time and id. */
void sightings_sort(sightings *self, double side);

/* Of sorted ones: the first in that cell, or after it. */
const sighting *sightings_from(const sightings *self, cell first);

/* The cells within so many of one that has a sighting, in order. Free the result. */
cell *cells_around(const sightings *self, int reach, size_t *count);

#endif
