#include "lanelets.h"

#include <camber/memory.h>

#define LEAST_ADVANCE 0.02 /* m, from a boundary's start to its end */
enum { UNTANGLING_PASSES = 20 };

int32_t corner_of(const lanelets *self, int32_t index, int side, int end)
{
    int32_t at = 4 * index + 2 * side + end;
    while (self->corners[at].parent != at)
        at = self->corners[at].parent;
    return at;
}

void unite_corners(lanelets *self, int32_t a, int32_t b)
{
    if (a == b)
        return;
    corner *root = &self->corners[a < b ? a : b], *other = &self->corners[a < b ? b : a];
    int32_t next = root->next;
    other->parent = root->parent;
    root->next = other->next;
    other->next = next;
}

/* Readers tell a lanelet's direction by its shape, so a short one's boundaries must not run backwards. */
static bool untangle(lanelets *self, int32_t index, int side)
{
    const lanelet *own = &self->items[index];
    const course *lane = &self->courses[own->lane];
    if (own->along[END] - own->along[START] > 2 * width_at(lane, own->along[START]))
        return false;
    cmb_point forward =
        cmb_direction(cmb_curve_pose(&lane->centre, (own->along[START] + own->along[END]) / 2).yaw);
    cmb_point *start = &self->corners[corner_of(self, index, side, START)].place,
              *end = &self->corners[corner_of(self, index, side, END)].place;
    double lacking = LEAST_ADVANCE - cmb_dot(cmb_sub(*end, *start), forward);
    if (lacking < LEAST_ADVANCE / 2 || lacking > width_at(lane, own->along[START]))
        return false;
    *start = cmb_sub(*start, cmb_scale(forward, lacking / 2));
    *end = cmb_add(*end, cmb_scale(forward, lacking / 2));
    return true;
}

/* Each point lies at the mean of the corners that it stands for. */
void place_corners(lanelets *self)
{
    double *counts = CMB_NEW(double, 4 * self->count);
    for (int32_t at = 0; at < 4 * (int32_t)self->count && !self->items[at / 4].is_bridge; at++) {
        int32_t root = corner_of(self, at / 4, at / 2 % 2, at % 2);
        cmb_point *place = &self->corners[root].place;
        *place = cmb_between(*place, own_corner(self, at / 4, at / 2 % 2, at % 2), 1 / ++counts[root]);
    }
    free(counts);
    bool moved = true;
    for (int pass = 0; pass < UNTANGLING_PASSES && moved; pass++) {
        moved = false;
        for (int32_t way = 0; way < 2 * (int32_t)self->count; way++)
            moved |= untangle(self, way / 2, way % 2);
    }
}

bool are_certain(const cmb_lanes *lanes)
{
    for (size_t i = 0; i < lanes->count; i++)
        if (lanes->items[i].confidence < 1)
            return false;
    return true;
}

void make_lanelets(lanelets *self, const cmb_lanes *lanes, const cmb_lane_source *sources)
{
    *self =
        (lanelets){.lanes = lanes, .is_map = are_certain(lanes), .courses = CMB_NEW(course, lanes->count)};
    trace_courses(self, sources);
    index_courses(self);
    if (!self->is_map)
        cut_courses(self);
    link_lanelets(self);
    share_boundaries(self);
    place_corners(self);
}

void free_lanelets(lanelets *self)
{
    for (size_t i = 0; i < self->lanes->count; i++) {
        cmb_curve_free(&self->courses[i].centre);
        free(self->courses[i].widths);
        free(self->courses[i].cuts);
    }
    free(self->courses);
    free(self->milestones);
    free(self->items);
    free(self->corners);
}
