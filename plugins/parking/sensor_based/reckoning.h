/* A spot and a scan are in the vehicle's frame as it was. With no pose to go by, they are carried along by
 * the motion that was commanded since. */
#ifndef PARKING_RECKONING_H
#define PARKING_RECKONING_H

#include <camber/geometry.h>
#include <camber/msg/motion.h>

/* Something fixed, in the vehicle's frame so many seconds later. */
static inline cmb_pose carried(cmb_pose seen, const cmb_drive *drive, const cmb_vehicle *vehicle,
                               double seconds)
{
    cmb_pose moved =
        cmb_pose_along_arc((cmb_pose){0}, tan(drive->steer) / vehicle->wheelbase, drive->speed * seconds);
    return cmb_pose_relative(moved, seen);
}

#endif
