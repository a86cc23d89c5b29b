/* One camera's keypoints, and their matching by descriptor under the paper's two constraints. */
#ifndef MATCHING_H
#define MATCHING_H

#include "descriptor.h"

typedef struct {
    keypoint key;
    cmb_sightline line; /* in the vehicle's frame */
    descriptor looks;
    bool is_described;
} candidate;

/* A candidate by the angle of its epipolar plane. */
typedef struct {
    float angle;
    float along; /* the cosine between its ray and the baseline */
    uint32_t index;
} epipolar_entry;

/* The planes through two cameras, and the second one's candidates in their order. Start it zeroed. */
typedef struct {
    cmb_vector baseline, axes[2]; /* units */
    double length, focal;         /* m of the baseline; px/rad of the shorter lens */
    const candidate *candidates;
    epipolar_entry *entries;
    size_t count;
} epipolar_index;

void index_by_plane(epipolar_index *self, const cmb_lens *from, const cmb_lens *to,
                    const candidate *candidates, size_t count);

/* Ec: whether each line lies within so many pixels of the other's epipolar curve, and they meet ahead. */
bool are_epipolar(const cmb_sightline *a, const cmb_sightline *b, double tolerance);

/* The nearest descriptor under Ec, by the indices there and back. NULL if there is none, or either of the two
 * has a rival, as on a fence. */
const candidate *match_across(const candidate *wanted, const epipolar_index *there,
                              const epipolar_index *back, double tolerance);

/* Likewise under Lc: within a radius of a place. There is a candidate for each cell of the grid. */
const candidate *match_nearby(const descriptor *wanted, cmb_point place, double radius,
                              const keypoint_grid *grid, const candidate *candidates);

#endif
