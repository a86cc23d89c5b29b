#ifndef ODOMETRY_H
#define ODOMETRY_H

#include "registration.h"

/* Start it zeroed, but for the settings and the map's side. */
typedef struct {
    double spacing, range;
    bool deskew;

    plane_map map;
    sweep scan, first;  /* the first is kept until its rate is known */
    double start, time; /* s: when the pose was the origin, and of the pose */
    cmb_rigid pose;
    twist rate;
    bool is_started, knows_rate;
    registration fit; /* of the last sweep */
} odometry;

/* Returns the pose at the cloud's time, in the frame of the pose at the first one's. */
cmb_rigid odometry_step(odometry *self, const cmb_point_cloud *cloud);

void odometry_free(odometry *self);

#endif
