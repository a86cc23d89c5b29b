/* SIFT's descriptor (Lowe 2004): the slopes' directions in 4 × 4 cells. It is read upright from the plane
 * that faces the point's ray, so it is the same through any lens and any mount. */
#ifndef DESCRIPTOR_H
#define DESCRIPTOR_H

#include "keypoints.h"

#include <camber/lens.h>

enum {
    DIRECTIONS = 8,
    DESCRIPTOR_CELLS = 4,
    DESCRIPTOR_SIZE = DIRECTIONS * DESCRIPTOR_CELLS * DESCRIPTOR_CELLS
};

typedef struct {
    uint8_t bins[DESCRIPTOR_SIZE];
} descriptor;

/* `line` is the place's, in the vehicle's frame. False for a patch that is flat or leaves the picture. */
bool describe(descriptor *self, const pyramid *picture, cmb_point place, double scale,
              const cmb_sightline *line);

/* Squared; 0 to about 2, as descriptors have unit length. */
float descriptor_distance(const descriptor *a, const descriptor *b);

#endif
