/* Cheapest ways over a raster, by fast marching (Sethian 1996). It stands in for the paper's A*: one search
 * serves all starts, and its ways are not bound to the grid's eight directions. */
#ifndef WALKWAYS_MARCH_H
#define WALKWAYS_MARCH_H

#include "raster.h"

typedef struct {
    float cost;
    uint32_t cell;
} front_cell;

/* Memory that searches share. Start it zeroed, and free the cells. */
typedef struct {
    front_cell *cells; /* a binary heap */
    size_t count;
} front;

/* `remaining` comes with 0 at the targets and INFINITY elsewhere, and leaves with the cost of the way to the
 * nearest. `costs` are for a metre, and INFINITY where nobody can walk; the rim must be so. */
void march(const raster *cells, const float *costs, float *remaining, front *open);

/* The unit direction of the cheapest way; zero at a target, and where there is no way. */
cmb_point way_ahead(const raster *cells, const float *remaining, cmb_point place);

/* Adds to each cell the metres that the cheapest way from a start runs in it. */
void way_trace(const raster *cells, const float *remaining, size_t start, float *layer);

#endif
