#include "lanelets.h"

#include <camber/memory.h>

#define PROBE 1.0    /* m between the places at which neighbours are sought */
#define SHORTEST 2.5 /* m, of a lanelet that a cut makes */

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
    for (int32_t lane = 0; lane < (int32_t)self->lanes->count; lane++)
        for (int side = LEFT; side <= RIGHT && self->courses[lane].cut_count; side++)
            cut_at_changes(self, lane, side);
}
