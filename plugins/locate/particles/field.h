/* A likelihood field (Thrun, Burgard and Fox 2005, 6.4): how well a ray's end fits each cell of a map. */
#ifndef FIELD_H
#define FIELD_H

#include <camber/geometry.h>
#include <camber/msg/places.h>

/* Start it zeroed, and free its distances. */
typedef struct {
    cmb_pose origin;
    double resolution;
    int width, height;
    uint8_t *distances; /* to the nearest occupied cell, in fifths of a cell; rows from the south */
    float log_likelihoods[UINT8_MAX + 1], hits[UINT8_MAX + 1]; /* of each distance; a hit is 1 */
} likelihood_field;

void field_build(likelihood_field *self, const cmb_occupancy_map *map, double sigma);

/* The mean of one of the field's two tables over some points, seen from a pose. */
double field_mean(const likelihood_field *self, const float *table, cmb_pose pose, const cmb_point *points,
                  size_t count);

#endif
