/* The local map: in each cube that has points, the plane through them. It holds no points. */
#ifndef PLANES_H
#define PLANES_H

#include "sweep.h"

typedef struct {
    int32_t cube[3];
    uint32_t count, fitted_count;
    float sum[3], products[6]; /* of the points, from the cube's corner: xx, xy, xz, yy, yz, zz */
    float normal[3], offset;   /* from that corner too */
    float weight;              /* 0 to 1: how thin it is; 0 if its points make no plane */
} patch;

/* Start it zeroed, but for the cubes' side. */
typedef struct {
    double side;
    patch *patches;
    size_t count;
    uint32_t *table; /* a hash table of the patches, counted from 1 */
    size_t table_size;
    cmb_vector pruned_at;
} plane_map;

typedef struct {
    cmb_vector normal;
    double distance, weight; /* the weight is 0 where there is no plane */
} plane_match;

/* Adds a sweep, and forgets what lies beyond a range of its pose. */
void planes_add(plane_map *self, const sweep *scan, const cmb_rigid *pose, const twist *rate, double range);

/* A patch is fitted when it is first asked for after it has grown. */
plane_match planes_match(plane_map *self, cmb_vector point);
void planes_clear(plane_map *self);
void planes_free(plane_map *self);

#endif
