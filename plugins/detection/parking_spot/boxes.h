/* From a lidar scan to oriented boxes, all in the sensor's frame. */
#ifndef PARKING_SPOT_BOXES_H
#define PARKING_SPOT_BOXES_H

#include <camber/geometry.h>
#include <camber/msg/sensors.h>
#include <camber/random.h>

typedef struct {
    cmb_point place, direction;
    size_t ray;
} echo;

/* Where one side of a box is, along that side's outward normal. */
typedef struct {
    double offset;
    double variance; /* INFINITY for a hidden side, which is at least so far out */
    cmb_point point; /* of the side, where it was measured */
} box_side;

typedef struct {
    double yaw, yaw_variance;
    box_side sides[4]; /* with normals at yaw, and then each a quarter turn further */
} box;

typedef struct {
    double range, noise, cluster_gap;
    echo *echoes; /* those within range, each cluster together */
    size_t echo_count;
    box *boxes;
    size_t count;
} box_finder;

void boxes_find(box_finder *self, const cmb_scan *scan, cmb_random *random);
void box_corners(const box *shape, cmb_point corners[4]);

#endif
