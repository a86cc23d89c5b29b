#include "lanelets.h"

#include <camber/memory.h>

#define GAP 0.8       /* m between two boundaries that are one */
#define PARALLEL 0.98 /* the cosine of 11° */
#define PROBE 1.0     /* m between the places at which neighbours are sought */
#define SHORTEST 2.5  /* m, of a lanelet that a cut makes */

static double width_at(const lanelets *self, int32_t lane, cmb_point point)
{
    return cmb_lane_foot_of(&self->lanes->items[lane], point).width;
}

cmb_point boundary_point(const lanelets *self, int32_t lane, int side, double along)
{
    cmb_frame frame = cmb_frame_of(cmb_curve_pose(&self->courses[lane].centre, along));
    return cmb_to_world(frame, cmb_xy(0, width_at(self, lane, frame.origin) * (side == LEFT ? 0.5 : -0.5)));
}

neighbour neighbour_at(const lanelets *self, int32_t lane, int side, double along)
{
    neighbour found = {NONE, 0, false};
    cmb_pose own = cmb_curve_pose(&self->courses[lane].centre, along);
    cmb_point edge = boundary_point(self, lane, side, along);
    double least = GAP;
    for (int32_t other = 0; other < (int32_t)self->lanes->count && !self->lanes->items[lane].junction;
         other++) {
        const course *beside = &self->courses[other];
        if (other == lane || !beside->cut_count || self->lanes->items[other].junction ||
            !cmb_bounds_near(beside->bounds, (cmb_bounds){edge, edge}, 4))
            continue;
        cmb_curve_place place = cmb_curve_locate(&beside->centre, edge, -INFINITY, INFINITY);
        double alignment = cos(cmb_curve_pose(&beside->centre, place.along).yaw - own.yaw);
        double facing = (side == LEFT) == (alignment > 0) ? -0.5 : 0.5,
               gap = fabs(place.lateral - facing * width_at(self, other, edge));
        if (gap < least && fabs(alignment) > PARALLEL && place.along >= 0 &&
            place.along <= cmb_curve_length(&beside->centre)) {
            least = gap;
            found = (neighbour){other, place.along, alignment < 0};
        }
    }
    return found;
}

/* Cuts a lane unless it has a cut nearby, and then the lanes beside it. */
static void cut_across(lanelets *self, int32_t lane, double along)
{
    course *cut = &self->courses[lane];
    size_t place = 1;
    while (place + 1 < cut->cut_count && cut->cuts[place] < along)
        place++;
    if (along - cut->cuts[place - 1] < SHORTEST || cut->cuts[place] - along < SHORTEST)
        return;
    CMB_RESERVE(cut->cuts, cut->cut_count + 1);
    memmove(cut->cuts + place + 1, cut->cuts + place, (cut->cut_count++ - place) * sizeof *cut->cuts);
    cut->cuts[place] = along;
    for (int side = LEFT; side <= RIGHT; side++) {
        neighbour beside = neighbour_at(self, lane, side, along);
        if (beside.lane != NONE)
            cut_across(self, beside.lane, beside.along);
    }
}

static void cut_at_changes(lanelets *self, int32_t lane, int side)
{
    neighbour last = {NONE, 0, false};
    for (int probe = 0; probe * PROBE <= cmb_curve_length(&self->courses[lane].centre); probe++) {
        neighbour here = neighbour_at(self, lane, side, probe * PROBE);
        if (here.lane != last.lane) {
            cut_across(self, lane, (probe - 0.5) * PROBE);
            if (here.lane != NONE)
                cut_across(self, here.lane, here.along);
            if (last.lane != NONE)
                cut_across(self, last.lane, last.along);
        }
        last = here;
    }
}

void cut_courses(lanelets *self)
{
    for (size_t i = 0; i < self->lanes->count; i++) {
        course *made = &self->courses[i];
        for (size_t k = 0; k < self->lanes->items[i].count; k++)
            cmb_curve_add(&made->centre, cmb_lane_xy(&self->lanes->items[i], k));
        double length = cmb_curve_length(&made->centre);
        if (!(length > 0 && length < 1e6))
            continue;
        made->bounds = cmb_bounds_of(made->centre.points, made->centre.count);
        CMB_PUSH(made->cuts, made->cut_count, 0);
        CMB_PUSH(made->cuts, made->cut_count, length);
    }
    for (int32_t lane = 0; lane < (int32_t)self->lanes->count; lane++)
        for (int side = LEFT; side <= RIGHT && self->courses[lane].cut_count; side++)
            cut_at_changes(self, lane, side);
}
