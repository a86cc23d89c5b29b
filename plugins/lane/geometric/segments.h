/* Segments and their lanes, section 4.3 of the thesis. A segment is followed along the road's middle, for as
 * long as width and orientation hold, and takes the patches across it. */
#ifndef SEGMENTS_H
#define SEGMENTS_H

#include <camber/lanes.h>

enum { KEEP_RIGHT, KEEP_LEFT };

typedef struct {
    cmb_point middle, forward;
    double width;
} rib;

typedef struct {
    double lane_width, width_change, shortest, bias;
    int keep;
    cmb_grid *layout;
    cmb_grid traffic; /* the sum of the passing vehicles' directions, x and y */
    cmb_grid claims;  /* the last segment that took each patch */
    cmb_grid focus;
    uint64_t since;       /* the focus's revision before this frame */
    float first, segment; /* this frame's first, and the current one */
    rib *ribs;
    size_t rib_count;
    cmb_lane_builder builder;
    float *segment_of; /* by lane */
} segmenter;

void segmenter_init(segmenter *self);
void segmenter_free(segmenter *self);

/* Records a vehicle's way over the last `seconds`. */
void add_traffic(segmenter *self, cmb_pose pose, double speed, double seconds);

/* Replaces the lanes by those in the focus; with `since` 0, by all. */
void find_lanes(segmenter *self);

/* division.c: gives the current segment its lanes. */
void divide_segment(segmenter *self);

/* connections.c: joins the segments' lanes, across junctions and changes of width. */
void connect_lanes(segmenter *self);

static inline float layout_at(const segmenter *self, size_t layer, cmb_point point)
{
    cmb_grid_reader reader = cmb_grid_read(self->layout, layer);
    return cmb_read_point(&reader, point);
}

#endif
