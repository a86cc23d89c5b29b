#ifndef PROJECTION_H
#define PROJECTION_H

#include <camber/msg/sensors.h>
#include <camber/space.h>

/* Splits 3 × 4 numbers by rows, of any scale and sign, into a camera and the pose of a body that looks along
 * its x. `skew` is the one number that the camera cannot hold. False if they are singular. */
bool split_projection(const double rows[12], cmb_camera *camera, cmb_pose3 *pose, double *skew);

#endif
