#include "things.h"

#include "../common/picture/groups.h"

#include <camber/memory.h>

static const double FLOW_NOISE = 5;        /* px/s between two points of one thing */
static const double MOST_STRAIN = 0.7;     /* 1/s: px/s more for each pixel between them */
static const double DISPARITY_NOISE = 0.5; /* px, likewise */
static const double LIKE_DEPTH = 0.08;     /* share of the disparity, besides */
static const double STRAIN_BY_FLOW = 2; /* 1/s more for each rad/s of their flow: what streams fast is near */
static const double CLOSING_NOISE = 0.02, LIKE_CLOSING = 0.1; /* 1/s, and a share, between their closings */

static size_t square_of(const things *self, cmb_point pixel)
{
    return (size_t)cmb_clamp(pixel.y / self->side, 0, self->rows - 1) * (size_t)self->columns +
           (size_t)cmb_clamp(pixel.x / self->side, 0, self->columns - 1);
}

void things_index(things *self, const scene_points *points, double reach)
{
    self->side = reach;
    self->columns = (int)(points->lens.width / reach) + 1;
    self->rows = (int)(points->lens.height / reach) + 1;
    size_t squares = (size_t)self->columns * (size_t)self->rows;
    CMB_RESERVE_ZEROED(self->starts, squares + 1);
    CMB_RESERVE(self->members, points->count);
    for (size_t i = 0; i < points->count; i++)
        self->starts[square_of(self, points->items[i].pixel)] += !points->items[i].is_ground;
    for (size_t i = 0; i < squares; i++)
        self->starts[i + 1] += self->starts[i];
    for (size_t i = points->count; i-- > 0;)
        if (!points->items[i].is_ground)
            self->members[--self->starts[square_of(self, points->items[i].pixel)]] = (uint32_t)i;
}

static bool are_alike(const scene_points *all, const scene_point *a, const scene_point *b, double distance)
{
    double focal = all->lens.focal_x;
    if (a->paired_frames && b->paired_frames) {
        double first = a->nearness[0] * focal * all->baseline,
               second = b->nearness[0] * focal * all->baseline;
        if (fabs(first - second) > DISPARITY_NOISE + LIKE_DEPTH * (first + second) / 2)
            return false;
    }
    cmb_point flow = flow_of(all, a);
    return focal * cmb_distance(flow, flow_of(all, b)) <
           FLOW_NOISE + (MOST_STRAIN + STRAIN_BY_FLOW * cmb_norm(flow)) * distance;
}

void find_neighbours(const things *self, const scene_points *points, scene_point *it, uint32_t wanted)
{
    double distances[MOST_NEIGHBOURS]; /* squared */
    int own = (int)square_of(self, it->pixel), row = own / self->columns, column = own % self->columns;
    const int rows[] = {row, row - 1, row + 1}; /* its own first, which rules out most of the others */
    for (size_t i = 0; i < CMB_COUNT(rows); i++) {
        int y = rows[i];
        if (y < 0 || y == self->rows)
            continue;
        const uint32_t *starts = self->starts + (ptrdiff_t)y * self->columns;
        for (uint32_t at = starts[column - (column > 0)];
             at < starts[column + 1 + (column + 1 < self->columns)]; at++) {
            const scene_point *other = &points->items[self->members[at]];
            cmb_point apart = cmb_sub(it->pixel, other->pixel);
            double distance = cmb_dot(apart, apart);
            if (distance >
                    (it->neighbour_count == wanted ? distances[wanted - 1] : self->side * self->side) ||
                !are_alike(points, it, other, sqrt(distance)))
                continue;
            it->neighbour_count += it->neighbour_count < wanted;
            uint32_t place = it->neighbour_count - 1;
            for (; place && distances[place - 1] > distance; place--) {
                distances[place] = distances[place - 1];
                it->neighbours[place] = it->neighbours[place - 1];
            }
            distances[place] = distance;
            it->neighbours[place] = self->members[at];
        }
    }
}

static bool close_alike(double a, double b)
{
    return fabs(a - b) < CLOSING_NOISE + LIKE_CLOSING * fabs(a + b) / 2;
}

size_t join_things(things *self, const scene_points *points, size_t least_points)
{
    CMB_RESERVE(self->parents, points->count);
    CMB_RESERVE_ZEROED(self->sizes, points->count);
    for (size_t i = 0; i < points->count; i++)
        self->parents[i] = i;
    for (size_t i = 0; i < points->count; i++)
        for (uint32_t k = 0; k < points->items[i].neighbour_count; k++)
            if (close_alike(points->items[i].closing, points->items[points->items[i].neighbours[k]].closing))
                unite(self->parents, i, points->items[i].neighbours[k]);
    size_t count = 0;
    for (size_t i = 0; i < points->count; i++)
        count += ++self->sizes[self->parents[i] = root_of(self->parents, i)] == least_points;
    return count;
}

size_t size_of_thing(const things *self, size_t point)
{
    return self->sizes[self->parents[point]];
}

void things_free(things *self)
{
    free(self->starts);
    free(self->members);
    free(self->parents);
    free(self->sizes);
}
