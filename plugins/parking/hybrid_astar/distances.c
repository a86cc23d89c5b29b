#include "distances.h"
#include "queue.h"

#define CELLS_PER_RADIUS 2.5
#define USUAL_CELLS 250000.0 /* beyond which cells grow, for as long as they still show a wall */
#define MOST_CELLS 6e6

static cmb_point centre_of(const distances *self, int column, int row)
{
    return cmb_add(self->corner, cmb_scale(cmb_xy(column + 0.5, row + 0.5), self->cell));
}

/* The cell that holds a coordinate, or the nearest within the border. */
static int index_of(const distances *self, double offset, int count)
{
    return (int)cmb_clamp(offset / self->cell, 1, count - 2);
}

static void block_edge(const distances *self, bool *blocked, cmb_point a, cmb_point b, double radius)
{
    cmb_bounds bounds = cmb_bounds_with((cmb_bounds){a, a}, b);
    cmb_point low = cmb_sub(bounds.low, self->corner), high = cmb_sub(bounds.high, self->corner);
    int first = index_of(self, low.x - radius, self->columns),
        last = index_of(self, high.x + radius, self->columns);
    for (int row = index_of(self, low.y - radius, self->rows);
         row <= index_of(self, high.y + radius, self->rows); row++)
        for (int column = first; column <= last; column++)
            blocked[row * self->columns + column] |=
                cmb_segment_distance(a, b, centre_of(self, column, row)) < radius;
}

/* A cell is blocked only if the disc fits nowhere in it, so no way is overlooked. */
static bool *find_blocked(const distances *self, const space *world, double radius)
{
    bool *blocked = CMB_NEW(bool, self->columns * self->rows);
    for (int row = 0; row < self->rows; row++)
        blocked[row * self->columns] = blocked[(row + 1) * self->columns - 1] = true;
    for (int column = 0; column < self->columns; column++)
        blocked[column] = blocked[(self->rows - 1) * self->columns + column] = true;
    for (size_t i = 0; i < world->count; i++) {
        cmb_polygon outline = world->obstacles[i].outline;
        for (size_t j = 0; j < outline.count; j++)
            block_edge(self, blocked, outline.points[j], outline.points[(j + 1) % outline.count],
                       radius - self->cell * M_SQRT1_2);
    }
    return blocked;
}

static void flood(distances *self, const bool *blocked, int source)
{
    int width = self->columns;
    const int steps[8] = {1, -1, width, -width, width + 1, width - 1, -width + 1, -width - 1};
    queue open = {0};
    self->cells[source] = 0;
    queue_push(&open, 0, (size_t)source);
    while (open.count) {
        queue_entry entry = queue_pop(&open);
        for (int i = 0; i < 8 && entry.cost == self->cells[entry.item]; i++) {
            int next = (int)entry.item + steps[i];
            float cost = entry.cost + (float)(i < 4 ? self->cell : self->cell * M_SQRT2);
            if (!blocked[next] && cost < self->cells[next]) {
                self->cells[next] = cost;
                queue_push(&open, cost, (size_t)next);
            }
        }
    }
    free(open.entries);
}

void distances_compute(distances *self, const space *world, cmb_bounds bounds, cmb_point target)
{
    cmb_point size = cmb_sub(bounds.high, bounds.low);
    double radius = fmin(world->behind, world->half_width);
    self->corner = bounds.low;
    /* In cells over radius / √2, a diagonal step can pass through an outline. */
    self->cell = fmin(sqrt(size.x * size.y / USUAL_CELLS), radius * M_SQRT1_2);
    self->cell =
        fmax(self->cell, fmax(world->half_width / CELLS_PER_RADIUS, sqrt(size.x * size.y / MOST_CELLS)));
    self->columns = (int)(size.x / self->cell) + 3;
    self->rows = (int)(size.y / self->cell) + 3;
    CMB_RESERVE(self->cells, (size_t)(self->columns * self->rows));
    for (int i = 0; i < self->columns * self->rows; i++)
        self->cells[i] = INFINITY;
    bool *blocked = find_blocked(self, world, radius);
    cmb_point offset = cmb_sub(target, self->corner);
    flood(self, blocked,
          index_of(self, offset.y, self->rows) * self->columns + index_of(self, offset.x, self->columns));
    free(blocked);
}

double distances_at(const distances *self, cmb_point point)
{
    cmb_point at = cmb_scale(cmb_sub(point, self->corner), 1 / self->cell);
    if (at.x < 0 || at.y < 0 || at.x >= self->columns || at.y >= self->rows)
        return INFINITY;
    return self->cells[(int)at.y * self->columns + (int)at.x];
}
