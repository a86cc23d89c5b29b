/* The potentials of equation (1). Each is at most 1. */
#ifndef WALKWAYS_POTENTIALS_H
#define WALKWAYS_POTENTIALS_H

#include "raster.h"

#include <camber/msg/people.h>

typedef struct {
    raster cells;
    float *roadway; /* 1 on the road outside the crosswalks, else 0 */
    float *fixed;   /* the sum of all that does not move; INFINITY in obstacles and outside the area */
} potentials;

void potentials_of_street(potentials *self, const cmb_street *street, raster cells);
void potentials_free(potentials *self);

/* Adds that of a vehicle to a layer: its box, and a triangle to where it will soon be. */
void potential_of_vehicle(const raster *cells, const cmb_object *vehicle, float *layer);

#endif
