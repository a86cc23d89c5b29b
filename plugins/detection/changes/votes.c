#include "votes.h"

#include "../common/picture/groups.h"

#include <camber/memory.h>

static const double CUBE = 0.25;      /* m */
static const double CELL = 0.5;       /* m */
static const double FARTHEST = 1e12;  /* m */
static const double LEAST_VOTES = 15; /* of a change */
enum { CLEAR_CUBES = 2 };             /* to each side of a place that the model leaves empty */
enum { GROUND_CUBES = 8 };            /* to each side, among which the lowest is the ground */

static int64_t index_of(double coordinate, double side)
{
    return (int64_t)floor(fmin(fmax(coordinate, -FARTHEST), FARTHEST) / side);
}

static cube cube_of(cmb_vector place)
{
    return (cube){index_of(place.x, CUBE), index_of(place.y, CUBE), index_of(place.z, CUBE)};
}

static int by_place(const void *first, const void *second)
{
    const cube *a = first, *b = second;
    int64_t apart = a->x != b->x ? a->x - b->x : a->y != b->y ? a->y - b->y : a->z - b->z;
    return (apart > 0) - (apart < 0);
}

/* The first of some ordered items, each of which starts with a cube, that is not before the wanted one. */
static size_t first_from(const void *items, size_t count, size_t size, cube wanted)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (by_place((const char *)items + middle * size, &wanted) < 0)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

void votes_take_model(votes *self, const cmb_point_cloud *model)
{
    cmb_rigid frame = cmb_rigid_of_rows(model->to_vehicle);
    size_t count = cmb_point_count(model);
    CMB_RESERVE(self->cubes, count);
    for (size_t i = 0; i < count; i++) {
        const float *at = model->values + i * CMB_POINT_VALUES;
        self->cubes[i] = cube_of(cmb_placed(&frame, (cmb_vector){at[0], at[1], at[2]}));
    }
    qsort(self->cubes, count, sizeof(cube), by_place);
    self->cube_count = self->count = 0;
    for (size_t i = 0; i < count; i++)
        if (!i || by_place(&self->cubes[i], &self->cubes[self->cube_count - 1]))
            self->cubes[self->cube_count++] = self->cubes[i];
}

/* The ground is hidden under a thing that the model lacks, so it is sought some way around. */
static bool is_in_the_open(const votes *self, cmb_vector place, const change_settings *settings)
{
    cube own = cube_of(place);
    double ground = INFINITY;
    for (int64_t x = own.x - GROUND_CUBES; x <= own.x + GROUND_CUBES; x++) {
        size_t at = first_from(self->cubes, self->cube_count, sizeof(cube),
                               (cube){x, own.y - GROUND_CUBES - 1, index_of(FARTHEST, CUBE)});
        for (const cube *it = self->cubes + at;
             it < self->cubes + self->cube_count && it->x == x && it->y <= own.y + GROUND_CUBES; it++) {
            if (llabs(x - own.x) <= CLEAR_CUBES && llabs(it->y - own.y) <= CLEAR_CUBES &&
                llabs(it->z - own.z) <= 1)
                return false;
            ground = fmin(ground, ((double)it->z + 0.5) * CUBE);
        }
    }
    return place.z > ground + settings->lowest && place.z < ground + settings->highest;
}

void votes_add(votes *self, cmb_vector place, uint32_t view, const change_settings *settings)
{
    if (!is_in_the_open(self, place, settings))
        return;
    cube cell = {index_of(place.x, CELL), index_of(place.y, CELL), 0};
    size_t at = first_from(self->tallies, self->count, sizeof(tally), cell);
    if (at == self->count || by_place(&self->tallies[at].cell, &cell)) {
        CMB_RESERVE(self->tallies, self->count + 1);
        memmove(self->tallies + at + 1, self->tallies + at, (self->count++ - at) * sizeof(tally));
        self->tallies[at] = (tally){.cell = cell};
    }
    tally *it = &self->tallies[at];
    it->views += !it->views || it->last_view != view;
    it->last_view = view;
    spread_add(&it->places, place);
}

static void join_neighbours(votes *self, size_t index, uint32_t least_views)
{
    cube own = self->tallies[index].cell;
    for (size_t i = first_from(self->tallies, index, sizeof(tally), (cube){own.x - 1, own.y - 1, 0});
         i < index; i++)
        if (llabs(self->tallies[i].cell.y - own.y) <= 1 && self->tallies[i].views >= least_views)
            unite(self->parents, i, index);
}

void votes_give_changes(votes *self, const change_settings *settings, cmb_changes *changes)
{
    const uint32_t least_views = (uint32_t)settings->views;
    CMB_RESERVE(self->parents, self->count);
    CMB_RESERVE_ZEROED(self->sums, self->count);
    for (size_t i = 0; i < self->count; i++) {
        self->parents[i] = i;
        if (self->tallies[i].views >= least_views)
            join_neighbours(self, i, least_views);
    }
    for (size_t i = 0; i < self->count; i++) {
        tally *sum = &self->sums[root_of(self->parents, i)];
        spread_join(&sum->places, &self->tallies[i].places);
        sum->views = sum->views > self->tallies[i].views ? sum->views : self->tallies[i].views;
    }
    changes->count = 0;
    for (const tally *sum = self->sums; sum < self->sums + self->count; sum++)
        if (sum->views >= least_views && sum->places.count >= LEAST_VOTES)
            CMB_PUSH(changes->items, changes->count, change_of(&sum->places, sum->views));
}

void votes_free(votes *self)
{
    free(self->cubes);
    free(self->tallies);
    free(self->parents);
    free(self->sums);
}
