#include "ways.h"

#include <camber/memory.h>

#define AVERSION 8.0 /* metres that the most cautious go round, for one at a potential of 1 */
#define MOST_CELLS 20000.0

static size_t nearest_walkable(const potentials *field, cmb_point place)
{
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t cell = 0; cell < field->cells.count; cell++) {
        double distance = cmb_distance(raster_centre(&field->cells, cell), place);
        if (distance < least && isfinite(field->fixed[cell])) {
            least = distance;
            nearest = cell;
        }
    }
    return nearest;
}

bool ways_start(ways *self, const cmb_street *street, double resolution)
{
    raster cells =
        raster_over(cmb_bounds_of(street->area.points, street->area.count), resolution, MOST_CELLS);
    *self = (ways){.count = street->destination_count,
                   .remaining = CMB_NEW(float, street->destination_count *CAUTIONS *cells.count),
                   .walked = CMB_NEW(float, cells.count),
                   .potential = CMB_NEW(float, cells.count),
                   .costs = CMB_NEW(float, cells.count),
                   .scratch = CMB_NEW(float, cells.count)};
    potentials_of_street(&self->field, street, cells);
    for (size_t i = 0; i < self->count; i++) {
        self->destinations[i] = street->destinations[i];
        self->ends[i] = nearest_walkable(&self->field, street->destinations[i]);
    }
    return isfinite(self->field.fixed[self->ends[0]]);
}

void ways_free(ways *self)
{
    potentials_free(&self->field);
    free(self->remaining);
    free(self->walked);
    free(self->potential);
    free(self->costs);
    free(self->scratch);
    free(self->open.cells);
}

static void search_to(ways *self, size_t destination, size_t caution, bool overlay)
{
    const raster *cells = &self->field.cells;
    float *remaining = ways_to(self, destination, caution);
    for (size_t cell = 0; cell < cells->count; cell++)
        remaining[cell] = cell == self->ends[destination] ? 0 : INFINITY;
    march(cells, self->costs, remaining, &self->open);
    for (size_t start = 0; overlay && start < self->count; start++)
        way_trace(cells, remaining, self->ends[start], self->walked);
}

void ways_search(ways *self, const cmb_objects *objects, bool overlay)
{
    const raster *cells = &self->field.cells;
    memcpy(self->potential, self->field.fixed, cells->count * sizeof(float));
    for (size_t i = 0; objects && i < objects->count; i++)
        if (cmb_is_motor_vehicle(&objects->items[i]))
            potential_of_vehicle(cells, &objects->items[i], self->potential);
    for (size_t caution = 0; caution < CAUTIONS; caution++) {
        float weight = (float)(AVERSION * (double)caution / (CAUTIONS - 1));
        for (size_t cell = 0; cell < cells->count; cell++)
            self->costs[cell] = isinf(self->potential[cell]) ? INFINITY : 1 + weight * self->potential[cell];
        for (size_t destination = 0; destination < self->count; destination++)
            search_to(self, destination, caution, overlay);
    }
}

/* Scaled to a peak of 1, and 0 where `mask` is or nobody can walk. */
static void draw_layer(const ways *self, const float *mask, cmb_grid *map, size_t layer)
{
    const raster *cells = &self->field.cells;
    float peak = 0, *values = self->scratch;
    for (size_t cell = 0; cell < cells->count; cell++) {
        values[cell] *= isinf(self->field.fixed[cell]) ? 0 : mask ? mask[cell] : 1;
        peak = fmaxf(peak, values[cell]);
    }
    for (size_t cell = 0; cell < cells->count; cell++) {
        int64_t x = cells->west + (int64_t)(cell % cells->columns),
                y = cells->south + (int64_t)(cell / cells->columns);
        cmb_tile_layer(cmb_grid_touch(map, cmb_tile_of(x), cmb_tile_of(y)), layer)[cmb_place_in_tile(x, y)] =
            peak > 0 ? values[cell] / peak : 0;
    }
}

double ways_draw(ways *self, double spread, cmb_grid *map)
{
    const raster *cells = &self->field.cells;
    memcpy(self->scratch, self->walked, cells->count * sizeof(float));
    raster_blur(cells, self->scratch, spread);
    draw_layer(self, NULL, map, CMB_WALKED);

    double all = 0, illegal = 0;
    for (size_t cell = 0; cell < cells->count; cell++) {
        all += self->walked[cell];
        illegal += self->scratch[cell] = self->walked[cell] * self->field.roadway[cell];
    }
    raster_blur(cells, self->scratch, spread);
    draw_layer(self, self->field.roadway, map, CMB_CROSSED_ILLEGALLY);
    return all > 0 ? illegal / all : 0;
}
