#include "lanelets.h"

#include <camber/memory.h>

#define CORNER_GAP 3.2 /* m between the corners of two neighbours, as each may keep a cut of its own */

static int32_t corner_index(int32_t index, int side, int end)
{
    return 4 * index + 2 * side + end;
}

int32_t corner_of(const lanelets *self, int32_t index, int side, int end)
{
    int32_t corner = corner_index(index, side, end);
    while (self->corners[corner] != corner)
        corner = self->corners[corner];
    return corner;
}

static void unite(lanelets *self, int32_t a, int32_t b)
{
    self->corners[a > b ? a : b] = a > b ? b : a;
}

static cmb_point own_corner(const lanelets *self, int32_t index, int side, int end)
{
    return boundary_point(self, self->items[index].lane, side, self->items[index].along[end]);
}

static void join(lanelets *self, int32_t from, int32_t to)
{
    for (int side = LEFT; side <= RIGHT; side++)
        unite(self, corner_of(self, from, side, END), corner_of(self, to, side, START));
}

static void join_lane(lanelets *self, size_t lane)
{
    const course *own = &self->courses[lane];
    int32_t last = own->first + (int32_t)own->cut_count - 2;
    for (int32_t index = own->first; index < last; index++)
        join(self, index, index + 1);
    for (size_t i = 0; own->cut_count && i < self->lanes->items[lane].successor_count; i++) {
        size_t next = (size_t)self->lanes->items[lane].successors[i];
        if (next < self->lanes->count && self->courses[next].cut_count)
            join(self, last, self->courses[next].first);
    }
}

/* Whether uniting the two corners would make one point of two corners of some lanelet. */
static bool would_collapse(const lanelets *self, int32_t a, int32_t b)
{
    for (int32_t index = 0; a != b && index < (int32_t)self->count; index++) {
        int found = 0;
        for (int corner = 0; corner < 4; corner++) {
            int32_t root = corner_of(self, index, corner / 2, corner % 2);
            found |= (root == a) | (root == b) << 1;
        }
        if (found == 3)
            return true;
    }
    return false;
}

static void share_boundary(lanelets *self, int32_t index, int side)
{
    lanelet *own = &self->items[index];
    neighbour beside = neighbour_at(self, own->lane, side, (own->along[START] + own->along[END]) / 2);
    if (beside.lane == NONE || own->beside[side] != NONE)
        return;
    int32_t other = self->courses[beside.lane].first;
    while (self->items[other].along[END] < beside.along)
        other++;
    int facing = beside.oncoming ? side : !side;
    for (int end = START; end <= END; end++)
        if (self->items[other].beside[facing] != NONE ||
            cmb_distance(own_corner(self, index, side, end),
                         own_corner(self, other, facing, end != beside.oncoming)) > CORNER_GAP ||
            would_collapse(self, corner_of(self, index, side, end),
                           corner_of(self, other, facing, end != beside.oncoming)))
            return;
    for (int end = START; end <= END; end++)
        unite(self, corner_of(self, index, side, end),
              corner_of(self, other, facing, end != beside.oncoming));
    own->beside[side] = other;
    self->items[other].beside[facing] = index;
    own->oncoming[side] = self->items[other].oncoming[facing] = beside.oncoming;
}

/* Each point lies at the mean of the corners that it stands for. */
static void place_corners(lanelets *self)
{
    double *counts = CMB_NEW(double, 4 * self->count);
    self->points = CMB_NEW(cmb_point, 4 * self->count);
    for (int32_t index = 0; index < (int32_t)self->count; index++)
        for (int corner = 0; corner < 4; corner++) {
            int32_t root = corner_of(self, index, corner / 2, corner % 2);
            self->points[root] = cmb_between(
                self->points[root], own_corner(self, index, corner / 2, corner % 2), 1 / ++counts[root]);
        }
    free(counts);
}

void make_lanelets(lanelets *self, const cmb_lanes *lanes)
{
    *self = (lanelets){.lanes = lanes, .courses = CMB_NEW(course, lanes->count)};
    cut_courses(self);
    for (int32_t lane = 0; lane < (int32_t)lanes->count; lane++) {
        course *cut = &self->courses[lane];
        cut->first = (int32_t)self->count;
        for (size_t i = 0; i + 1 < cut->cut_count; i++)
            CMB_PUSH(self->items, self->count,
                     (lanelet){lane, {cut->cuts[i], cut->cuts[i + 1]}, {NONE, NONE}, {false, false}});
    }
    self->corners = CMB_NEW(int32_t, 4 * self->count);
    for (int32_t corner = 0; corner < 4 * (int32_t)self->count; corner++)
        self->corners[corner] = corner;
    for (size_t lane = 0; lane < lanes->count; lane++)
        join_lane(self, lane);
    for (int32_t index = 0; index < (int32_t)self->count; index++)
        for (int side = LEFT; side <= RIGHT; side++)
            share_boundary(self, index, side);
    place_corners(self);
}

void free_lanelets(lanelets *self)
{
    for (size_t i = 0; i < self->lanes->count; i++) {
        cmb_curve_free(&self->courses[i].centre);
        free(self->courses[i].cuts);
    }
    free(self->courses);
    free(self->items);
    free(self->corners);
    free(self->points);
}
