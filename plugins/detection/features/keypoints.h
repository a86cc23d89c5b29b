/* Scale-invariant keypoints: the extrema of differences of Gaussians (Lowe 2004), the best of each cell of a
 * grid. */
#ifndef KEYPOINTS_H
#define KEYPOINTS_H

#include "../common/picture/plane.h"

#include <camber/geometry.h>

enum { OCTAVES = 4, BLURS = 5 };

/* Each level is half as wide as the one before, and blurred by one of its own pixels. */
typedef struct {
    plane levels[OCTAVES];
} pyramid;

typedef struct {
    cmb_point place; /* px */
    float scale;     /* px, the deviation of its blur */
    float contrast;  /* grey levels; 0 in a cell that has none */
} keypoint;

/* Start it zeroed. */
typedef struct {
    keypoint *cells;
    int columns, rows, side;
    plane blurs[BLURS - 1];
    float *differences;
    int *peaks; /* of one row */
} keypoint_grid;

/* Builds the image's pyramid on the way. */
void find_keypoints(keypoint_grid *self, const cmb_image *image, int side, double least_contrast,
                    pyramid *levels);

void keypoint_grid_free(keypoint_grid *self);
void pyramid_free(pyramid *self);

#endif
