/* Poses with covariances, and the steps that carry them from a sensor to a state. */
#ifndef UNCERTAIN_H
#define UNCERTAIN_H

#include <camber/pose3.h>

typedef struct {
    cmb_pose3 pose;
    double covariance[36]; /* of its place and rotation, in its own frame */
} uncertain_pose;

uncertain_pose uncertain_of(cmb_pose3 pose, double sigma, double turn_sigma);

/* Equations (4) to (6). */
uncertain_pose interpolated(uncertain_pose a, uncertain_pose b, double share);

/* A step that begins `before` of its length earlier and ends `after` later: (18) to (20). */
uncertain_pose stretched(uncertain_pose step, double before, double after);

/* The body's pose from a sensor's, and the body's step from a sensor's. */
uncertain_pose pose_of_body(uncertain_pose sensor, cmb_pose3 mount);
uncertain_pose step_of_body(uncertain_pose step, cmb_pose3 mount);

#endif
