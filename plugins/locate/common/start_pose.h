/* Where a localiser begins. */
#ifndef START_POSE_H
#define START_POSE_H

#include "scan_match.h"

#include <camber/pose3.h>

/* The last pose among the readings, which may be NULL. With none, the vehicle is about where it thinks. */
static inline pose_guess start_pose(const cmb_pose_readings *start, cmb_pose believed)
{
    const double usual_sigma = 0.5, usual_yaw_sigma = 0.1; /* m, rad */
    for (size_t i = start ? start->count : 0; i-- > 0;) {
        const cmb_pose_reading *given = &start->items[i];
        if (given->kind == CMB_READING_POSE && given->sigma > 0 && given->turn_sigma > 0)
            return (pose_guess){
                cmb_pose3_flat(cmb_pose3_compose(given->pose, cmb_pose3_inverse(given->mount))), given->sigma,
                given->turn_sigma};
    }
    return (pose_guess){believed, usual_sigma, usual_yaw_sigma};
}

#endif
