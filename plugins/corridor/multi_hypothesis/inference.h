/* Thru and exit corridor inference: figures 4 and 7 of Dierkes, Siedersberger and Maurer. */
#ifndef CORRIDOR_MULTI_HYPOTHESIS_INFERENCE_H
#define CORRIDOR_MULTI_HYPOTHESIS_INFERENCE_H

#include <camber/hypotheses.h>

/* Start it zeroed, with an aim. */
typedef struct {
    cmb_corridor_aim aim;
    const cmb_road_hypotheses *road;
    cmb_section *targets;  /* by roadway */
    cmb_section *sections; /* of the corridor, by segment */
    int32_t *lists;        /* of a segment's roadways, by their left and by their right boundary */
} inference;

void infer_corridor(inference *self, const cmb_road_hypotheses *road, cmb_corridor *corridor);
void inference_free(inference *self);

/* Lines 4 to 10, once `road` and the segment's `targets` are set: the likeliest drivable pair of boundaries.
 * If there is none, it is the widest. */
cmb_section search_segment(inference *self, size_t segment);

/* Lines 15 to 17: widens the sections of a segment and the one before until the vehicle can pass. */
void widen_transition(inference *self, size_t segment);

#endif
