/* What can be measured of a cluster. */
#ifndef SHAPE_H
#define SHAPE_H

#include "clusters.h"

#include <camber/msg/detections.h>

/* One direction of the box around what is seen. */
typedef struct {
    cmb_point direction;
    double low, high; /* m along it, from the sensor */
} box_axis;

typedef struct {
    box_axis axes[2];   /* the longer side first */
    double range;       /* m, from the sensor */
    double bottom, top; /* m above the ground; the top is that of the unbroken column */
    double reflectance; /* the mean over its columns */
    double darkness;    /* the share of its points that send almost no light back */
    double solidity; /* the share of its low columns that lie on the box's near sides: rays enter a shrub */
    bool is_cut_off; /* it reaches the top of the view, so it may be any higher */
    size_t points;
} shape;

static inline double extent_of(box_axis axis)
{
    return axis.high - axis.low;
}

/* False if it is too small, low or wide to be worth a box. */
bool measure_shape(shape *result, cluster thing, const terrain *scene);

/* The box, grown away from the sensor to at least this size. `along` is the axis of its length. */
cmb_detection complete_box(const shape *seen, int along, double length, double width, cmb_point sensor);

#endif
