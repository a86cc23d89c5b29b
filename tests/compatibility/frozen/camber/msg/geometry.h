/* Parts of other messages. SI units; x forward or east, y left or north, yaw counter-clockwise. */
#ifndef CAMBER_MSG_GEOMETRY_H
#define CAMBER_MSG_GEOMETRY_H

#include <camber/type.h>

typedef struct {
    double x, y;
} cmb_point;

CMB_TYPE(cmb_point, "camber.point/1", "A point of the plane.", CMB_FIELD(cmb_point, x, "m", ""),
         CMB_FIELD(cmb_point, y, "m", ""));

typedef struct {
    double x, y, yaw;
} cmb_pose;

CMB_TYPE(cmb_pose, "camber.pose/1", "A place and a heading.", CMB_FIELD(cmb_pose, x, "m", ""),
         CMB_FIELD(cmb_pose, y, "m", ""), CMB_FIELD(cmb_pose, yaw, "rad", "counter-clockwise from x"));

typedef struct {
    cmb_point *points;
    size_t count;
} cmb_polygon;

CMB_TYPE(cmb_polygon, "camber.polygon/1", "A closed outline; with two points, a wall.",
         CMB_ARRAY_OF(cmb_polygon, points, count, cmb_point, "corners, in either sense"));

typedef struct {
    double low, high;
} cmb_interval;

CMB_TYPE(cmb_interval, "camber.interval/1", "A closed range; an open end is infinite.",
         CMB_FIELD(cmb_interval, low, "", ""), CMB_FIELD(cmb_interval, high, "", ""));

#endif
