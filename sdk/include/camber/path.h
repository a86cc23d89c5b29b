/* Where a vehicle is with respect to a path. */
#ifndef CAMBER_PATH_H
#define CAMBER_PATH_H

#include <camber/geometry.h>
#include <camber/msg/motion.h>

CMB_BEGIN_DECLS

typedef struct {
    double lateral;   /* m, positive when the vehicle is left of the path */
    double heading;   /* rad, the vehicle's yaw less the path's */
    double curvature; /* 1/m, of the path there */
} cmb_path_error;

/* At the nearest point of the whole path; all zero for a path of fewer than two points. */
cmb_path_error cmb_path_error_at(const cmb_path *path, cmb_pose pose);

CMB_END_DECLS

#endif
