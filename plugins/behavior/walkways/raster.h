/* The cells of a street. A layer is a float for each, row by row from the south. */
#ifndef WALKWAYS_RASTER_H
#define WALKWAYS_RASTER_H

#include <camber/grid.h>

typedef struct {
    double resolution;
    int64_t west, south; /* the first cell, as a cmb_grid counts them */
    size_t columns, rows, count;
} raster;

/* Covers the bounds and a rim of one cell, with coarser cells where they would be over `most`. */
raster raster_over(cmb_bounds bounds, double resolution, double most);

static inline cmb_point raster_centre(const raster *self, size_t cell)
{
    return cmb_cell_centre(self->west + (int64_t)(cell % self->columns),
                           self->south + (int64_t)(cell / self->columns), self->resolution);
}

/* Of a point outside, the nearest cell, which is on the rim. */
size_t raster_cell(const raster *self, cmb_point point);

/* Sets the cells whose centres lie in a polygon; with `walls`, also all that its outline passes through. */
void raster_fill(const raster *self, float *layer, cmb_polygon polygon, bool walls, float value);

/* By a Gaussian. Beyond the raster there are zeros. */
void raster_blur(const raster *self, float *layer, double deviation);

#endif
