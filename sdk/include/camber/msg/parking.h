/* A free place to park. */
#ifndef CAMBER_MSG_PARKING_H
#define CAMBER_MSG_PARKING_H

#include <camber/msg/geometry.h>

enum { CMB_PERPENDICULAR, CMB_PARALLEL };
enum { CMB_LEFT, CMB_RIGHT };

typedef struct {
    bool found;
    int32_t kind, side;
    cmb_pose entrance;
    double width, depth, room, aisle;
} cmb_parking_spot;

CMB_TYPE(
    cmb_parking_spot, "camber.parking_spot/1", "A free rectangle beside the aisle, in the vehicle's frame.",
    CMB_FIELD(cmb_parking_spot, found, "", "else the rest means nothing"),
    CMB_ENUM(cmb_parking_spot, kind, "perpendicular|parallel", ""),
    CMB_ENUM(cmb_parking_spot, side, "left|right", "of the vehicle, when it was found"),
    CMB_NESTED(cmb_parking_spot, entrance, cmb_pose, "the middle of the open side, pointing into the aisle"),
    CMB_FIELD(cmb_parking_spot, width, "m", "along the aisle"),
    CMB_FIELD(cmb_parking_spot, depth, "m", "away from the aisle, as far as its neighbours reach"),
    CMB_FIELD(cmb_parking_spot, room, "m", "the free depth behind the entrance; 0 if no end is seen"),
    CMB_FIELD(cmb_parking_spot, aisle, "m", "the free width before the entrance; 0 if no far side is seen"));

#endif
