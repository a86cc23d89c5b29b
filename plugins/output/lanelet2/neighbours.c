/* Which lane lies beside another, found through milestones that are sorted into squares. */
#include "lanelets.h"

#include <camber/memory.h>

#define GAP 0.8       /* m between two boundaries that are one */
#define PARALLEL 0.98 /* the cosine of 11° */
#define SQUARE 8.0    /* m: over half the widest lane and half a stride */
#define STRIDE 6.0    /* m between milestones, at most */

static int by_square(const void *one, const void *other)
{
    const milestone *a = one, *b = other;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return a->lane != b->lane ? a->lane - b->lane : (a->along > b->along) - (a->along < b->along);
}

void index_courses(lanelets *self)
{
    for (int32_t lane = 0; lane < (int32_t)self->lanes->count; lane++) {
        const cmb_curve *centre = &self->courses[lane].centre;
        bool counts = self->courses[lane].cut_count && !self->lanes->items[lane].junction;
        int strides = counts ? (int)ceil(cmb_curve_length(centre) / STRIDE) : 0;
        for (int i = 0; i < strides; i++) {
            double along = cmb_curve_length(centre) * (i + 0.5) / strides;
            cmb_point point = cmb_curve_point(centre, along);
            CMB_PUSH(self->milestones, self->milestone_count,
                     (milestone){cmb_cell_of(point.x, SQUARE), cmb_cell_of(point.y, SQUARE), lane, along});
        }
    }
    qsort(CMB_RESERVE(self->milestones, self->milestone_count), self->milestone_count, sizeof(milestone),
          by_square);
}

static size_t first_from(const lanelets *self, int64_t column, int64_t row)
{
    size_t low = 0, high = self->milestone_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (by_square(&self->milestones[middle], &(milestone){column, row, NONE, 0}) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

neighbour neighbour_at(const lanelets *self, int32_t lane, int side, double along)
{
    neighbour found = {NONE, 0, false};
    double yaw = cmb_curve_pose(&self->courses[lane].centre, along).yaw, least = GAP;
    cmb_point edge = boundary_point(self, lane, side, along);
    int64_t column = cmb_cell_of(edge.x, SQUARE), row = cmb_cell_of(edge.y, SQUARE);
    for (int64_t y = row - 1; y <= row + 1 && !self->lanes->items[lane].junction; y++) {
        for (size_t i = first_from(self, column - 1, y), end = first_from(self, column + 2, y); i < end;
             i++) {
            const milestone *stone = &self->milestones[i];
            const course *beside = &self->courses[stone->lane];
            if (stone->lane == lane)
                continue;
            cmb_curve_place place =
                cmb_curve_locate(&beside->centre, edge, stone->along - STRIDE / 2, stone->along + STRIDE / 2);
            if (place.distance > fabs(place.lateral) + 1e-6 || place.distance > SQUARE)
                continue; /* it lies beyond an end */
            double alignment = cos(cmb_curve_pose(&beside->centre, place.along).yaw - yaw);
            double facing = (side == LEFT) == (alignment > 0) ? -0.5 : 0.5;
            double gap = fabs(place.lateral - facing * width_at(beside, place.along));
            if (gap < least && fabs(alignment) > PARALLEL && fabs(place.along - stone->along) <= STRIDE / 2) {
                least = gap;
                found = (neighbour){stone->lane, place.along, alignment < 0};
            }
        }
    }
    return found;
}
