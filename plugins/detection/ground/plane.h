/* The road's plane from stereo. */
#ifndef PLANE_H
#define PLANE_H

#include <camber/cue.h>

/* Refines the ground from the corridor ahead. It stays as it is, and the result is false, where too little of
 * that is flat, or where the plane is implausibly far from the one given. */
bool fit_ground(cmb_ground *ground, const cmb_raster *disparity, double half_width, double range);

#endif
