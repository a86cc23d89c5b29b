/* Where the world lies on the earth, by a least-squares fit of fixes to the antenna's places. */
#ifndef SOURCE_ROS_EARTH_H
#define SOURCE_ROS_EARTH_H

#include "decode.h"

#include <camber/msg/earth.h>

/* Start it zeroed. */
typedef struct {
    const void *topic; /* the one whose fixes count */
    cmb_projection projection;
    bool is_new;
    double weight, count;
    cmb_point mean_fix, mean_place;
    double dot, cross, fix_spread, place_spread; /* weighted sums about the means */
} ros_earth;

/* False if the receiver had no fix, or with the cause if it is no place. */
bool ros_read_fix(ros_value message, cmb_fix *fix, cmb_error *error);

void ros_earth_add(ros_earth *earth, cmb_fix fix, cmb_point place);

/* False if the fit has not changed since it was last taken. */
bool ros_take_projection(ros_earth *earth, cmb_projection *projection);

/* m: the root of the mean squared distance that remains between fixes and places. */
double ros_earth_error(const ros_earth *earth);

#endif
