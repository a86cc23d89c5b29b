/* A frame's pose from the landmarks that it sees: RANSAC on triples, then robust least squares. */
#ifndef RESECTION_H
#define RESECTION_H

#include "landmarks.h"

#include <camber/random.h>

typedef struct {
    const frame *now;
    const landmark **known; /* in view, with a depth, and not seen to move */
    size_t count;
    double noise, tolerance; /* px */
    cmb_pose3 expected;
    double reach_along, reach_across; /* m from there, within which the vehicle must be */
} resection;

/* px, the largest among its observations in a frame. */
double landmark_error(const landmark *it, const frame *now, const cmb_rigid *vehicle);

/* Returns how many landmarks agree with the pose. */
size_t resect(const resection *self, cmb_random *random, cmb_pose3 *pose);

#endif
