/* Equation (3.5) of the thesis, a tile at a time. */
#ifndef FUSION_ROAD_FUSE_H
#define FUSION_ROAD_FUSE_H

#include <camber/grid.h>

typedef struct {
    double prior;     /* P0 */
    double avoidance; /* k of (3.10) */
    double floor;     /* the probability that a confidence of 0 stands for */
} fusion_settings;

/* The indirect evidence of all sources on one tile. */
typedef struct {
    float missed[CMB_TILE_CELLS]; /* 1 - C */
    float expected[CMB_TILE_CELLS];
} indirect_tile;

void indirect_clear(indirect_tile *sum);

/* Unites one source's evidence with the sum, on the place of a tile of the given resolution. */
void indirect_add(indirect_tile *sum, const cmb_grid *evidence, const cmb_tile *place, double resolution);

/* `direct` is NULL where no detector has looked. */
void fuse(const fusion_settings *settings, const indirect_tile *indirect, const cmb_tile *direct,
          float *road);

#endif
