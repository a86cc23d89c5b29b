/* Follows the ridges of a cue's layer from near to far, and gives them as markings. */
#ifndef CAMBER_CUE_LINES_H
#define CAMBER_CUE_LINES_H

#include <camber/cue.h>
#include <camber/msg/lanes.h>

CMB_BEGIN_DECLS

typedef struct {
    double threshold;   /* the layer's least value on a line */
    double shortest;    /* m of ridge that make a line */
    double longest_gap; /* m */
    int32_t kind;       /* a solid line with many gaps comes out as dashed */
} cmb_line_search;

/* Replaces the lines, reusing their memory. They are in the world, for a vehicle at that pose. */
void cmb_cue_lines(cmb_markings *lines, const float *layer, const cmb_line_search *search,
                   const cmb_ground *ground, cmb_pose vehicle);
void cmb_cue_lines_free(cmb_markings *lines);

CMB_END_DECLS

#endif
