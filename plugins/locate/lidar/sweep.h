/* A thinned sweep, in the vehicle's frame. */
#ifndef SWEEP_H
#define SWEEP_H

#include "rigid.h"

#include <camber/msg/points.h>

typedef struct {
    float x, y, z;
    float delay; /* s after the sweep's time */
} timed_point;

/* Start it zeroed. */
typedef struct {
    double time; /* s, of its middle, where a wrong rate does least harm */
    timed_point *points;
    size_t count;
    uint32_t *taken; /* a hash table of the cubes that have their point */
} sweep;

/* Keeps one point in each cube of side `spacing`, within a range of the sensor. */
void sweep_thin(sweep *self, const cmb_point_cloud *cloud, double spacing, double range);
void sweep_free(sweep *self);

/* Where the point lay at the sweep's time, if the vehicle kept that rate. */
static inline cmb_vector deskewed(timed_point point, const twist *rate)
{
    cmb_vector place = {point.x, point.y, point.z};
    return cmb_plus(place, point.delay, cmb_plus(rate->velocity, 1, cmb_cross3(rate->spin, place)));
}

#endif
