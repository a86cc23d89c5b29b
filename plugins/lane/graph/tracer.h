/* Finds the streets in a road grid. A rib is fitted to the mean of ten metres of road, so that a patch which
 * a detector misjudges moves no edge; it needs ground that was ruled out on both sides. */
#ifndef TRACER_H
#define TRACER_H

#include "../common/streets.h"

typedef struct {
    street_plan plan;
    cmb_lanes lanes; /* the result */
    double lane_width;
    cmb_window road;
    cmb_point viewpoint; /* from which streets are laid; the caller sets it */
    cmb_point centre;
    double range;
    rib *ribs, *raw;
    size_t rib_count;
    uint8_t *claims; /* a raster around the centre */
    int side;        /* of it, in cells */
} tracer;

/* Replaces the lanes by those of the streets within `range` of `centre`. */
void trace_streets(tracer *self, const cmb_grid *road, cmb_point centre, double range);
void tracer_free(tracer *self);

#endif
