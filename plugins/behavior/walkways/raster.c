#include "raster.h"

#include <camber/memory.h>

static const double BLUR_REACH = 3; /* standard deviations */

raster raster_over(cmb_bounds bounds, double resolution, double most)
{
    cmb_point size = cmb_sub(bounds.high, bounds.low);
    resolution = fmax(resolution, fmax(sqrt(size.x * size.y / most), (size.x + size.y) / most));
    raster self = {.resolution = resolution,
                   .west = cmb_cell_of(bounds.low.x, resolution) - 1,
                   .south = cmb_cell_of(bounds.low.y, resolution) - 1};
    self.columns = (size_t)(cmb_cell_of(bounds.high.x, resolution) + 2 - self.west);
    self.rows = (size_t)(cmb_cell_of(bounds.high.y, resolution) + 2 - self.south);
    self.count = self.columns * self.rows;
    return self;
}

size_t raster_cell(const raster *self, cmb_point point)
{
    double column = cmb_clamp(point.x / self->resolution - (double)self->west, 0, (double)self->columns - 1);
    double row = cmb_clamp(point.y / self->resolution - (double)self->south, 0, (double)self->rows - 1);
    return (size_t)row * self->columns + (size_t)column;
}

void raster_fill(const raster *self, float *layer, cmb_polygon polygon, bool walls, float value)
{
    if (!polygon.count)
        return;
    cmb_bounds bounds = cmb_bounds_of(polygon.points, polygon.count);
    size_t first = raster_cell(self, bounds.low), last = raster_cell(self, bounds.high);
    for (size_t row = first / self->columns; row <= last / self->columns; row++) {
        for (size_t column = first % self->columns; column <= last % self->columns; column++) {
            cmb_point centre = raster_centre(self, row * self->columns + column);
            if (cmb_polygon_contains(polygon, centre) ||
                (walls && cmb_outline_distance(polygon, centre) <= self->resolution * M_SQRT1_2))
                layer[row * self->columns + column] = value;
        }
    }
}

static void blur_line(float *line, size_t count, size_t stride, const double *weights, size_t reach,
                      float *copy)
{
    for (size_t i = 0; i < count; i++)
        copy[i] = line[i * stride];
    for (size_t i = 0; i < count; i++) {
        double sum = 0;
        for (size_t j = i > reach ? i - reach : 0; j < count && j <= i + reach; j++)
            sum += weights[i > j ? i - j : j - i] * copy[j];
        line[i * stride] = (float)sum;
    }
}

void raster_blur(const raster *self, float *layer, double deviation)
{
    size_t reach = (size_t)(BLUR_REACH * deviation / self->resolution);
    double *weights = CMB_NEW(double, reach + 1);
    float *copy = CMB_NEW(float, self->columns + self->rows);
    double total = weights[0] = 1;
    for (size_t i = 1; i <= reach; i++)
        total += 2 * (weights[i] = exp(-cmb_square((double)i * self->resolution / deviation) / 2));
    for (size_t i = 0; i <= reach; i++)
        weights[i] /= total;
    for (size_t row = 0; row < self->rows; row++)
        blur_line(layer + row * self->columns, self->columns, 1, weights, reach, copy);
    for (size_t column = 0; column < self->columns; column++)
        blur_line(layer + column, self->rows, self->columns, weights, reach, copy);
    free(weights);
    free(copy);
}
