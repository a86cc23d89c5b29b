/* Segments and their lanes, section 4.3 of the thesis. A segment is followed along the road's middle, for as
 * long as width and orientation hold, and takes the patches across it. */
#ifndef SEGMENTS_H
#define SEGMENTS_H

#include "../common/streets.h"

typedef struct {
    double lane_width, width_change, shortest;
    street_plan plan;
    cmb_grid *layout;
    cmb_grid claims; /* the last segment that took each patch */
    cmb_grid focus;
    uint64_t since;       /* the focus's revision before this frame */
    float first, segment; /* this frame's first, and the current one */
    rib *ribs;
    size_t rib_count;
} segmenter;

void segmenter_init(segmenter *self, cmb_lanes *lanes);
void segmenter_free(segmenter *self);

/* Replaces the lanes by those in the focus; with `since` 0, by all. */
void find_lanes(segmenter *self);

static inline float layout_at(const segmenter *self, size_t layer, cmb_point point)
{
    cmb_grid_reader reader = cmb_grid_read(self->layout, layer);
    return cmb_read_point(&reader, point);
}

#endif
