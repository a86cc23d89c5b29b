#ifndef MOBILITY_H
#define MOBILITY_H

#include "../common/picture/history.h"

typedef struct {
    int frames;
    double consistency, mobility;               /* px */
    double least_speed, most_speed, most_climb; /* m/s */
    double most_turn;                           /* rad */
    double lowest, highest, range;              /* m */
} mobility_settings;

typedef enum { STATIC, MOBILE, OUTLIER, UNDECIDED, VERDICTS } verdict;

typedef struct {
    glimpse seen;
    cmb_vector place, velocity; /* in the vehicle's frame */
    cmb_vector camera;          /* likewise */
    double depth_noise;         /* m */
} mobile_point;

/* The trail's lines lie in the world, where `vehicle` is now. Sets `point` if it is mobile. */
verdict judge_point(const trail *seen, const mobility_settings *settings, const cmb_rigid *vehicle,
                    mobile_point *point);

#endif
