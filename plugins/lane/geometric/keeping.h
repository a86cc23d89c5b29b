/* Segments come and go as a noisy grid changes. A lane that one frame had and the next does not is kept for a
 * while, as long as its ground is still road. */
#ifndef KEEPING_H
#define KEEPING_H

#include <camber/lanes.h>

typedef struct {
    double lasting; /* s */
    cmb_lanes before;
    double *found_at, *found_before; /* s, by lane */
} lane_keeper;

/* Adds the lost lanes to this frame's, and remembers all. */
void keep_lanes(lane_keeper *self, cmb_lane_builder *builder, const cmb_grid *road, double time);
void keeper_free(lane_keeper *self);

#endif
