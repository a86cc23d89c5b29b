/* Finding the gap between two parked cars, and keeping it. */
#ifndef PARKING_SPOT_SPOT_H
#define PARKING_SPOT_SPOT_H

#include "boxes.h"
#include <camber/msg/motion.h>
#include <camber/msg/parking.h>

typedef struct {
    double value, variance;
} estimate;

/* In the entrance's frame: the side that bounds the spot, the one at the aisle, and the one away from it. */
typedef struct {
    estimate inner, front, back;
} neighbour;

typedef struct {
    bool found;
    int32_t kind, side;
    cmb_pose entrance; /* in the sensor's frame */
    double yaw_variance;
    neighbour neighbours[2]; /* at negative y, and at positive */
    double reach, room, aisle;
} spot_track;

/* The nearest gap that the vehicle fits, or else the widest. `heading` is the vehicle's in the sensor's
 * frame. */
spot_track spot_find(const box_finder *seen, const cmb_vehicle *vehicle, double heading);

/* `moved` is the sensor's new pose in its old frame. */
void spot_predict(spot_track *self, cmb_pose moved);
void spot_correct(spot_track *self, const box_finder *seen);

cmb_parking_spot spot_message(const spot_track *self, cmb_pose mount);

#endif
