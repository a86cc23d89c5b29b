/* Rigid motions in space. */
#ifndef CAMBER_POSE3_H
#define CAMBER_POSE3_H

#include <camber/geometry.h>
#include <camber/msg/poses.h>

CMB_BEGIN_DECLS

/* A level pose at height 0; and a pose as seen from above. */
cmb_pose3 cmb_pose3_of(cmb_pose pose);
cmb_pose cmb_pose3_flat(cmb_pose3 pose);

/* As cmb_pose_compose and cmb_pose_relative. */
cmb_pose3 cmb_pose3_compose(cmb_pose3 base, cmb_pose3 local);
cmb_pose3 cmb_pose3_relative(cmb_pose3 base, cmb_pose3 world);
cmb_pose3 cmb_pose3_inverse(cmb_pose3 pose);

/* A pose as six numbers: its place, and its shortest rotation as axis times angle. And back. */
void cmb_pose3_to_vector(cmb_pose3 pose, double vector[6]);
cmb_pose3 cmb_pose3_from_vector(const double vector[6]);

/* On the straight line, turning at a constant rate. The share may lie outside [0, 1]. */
cmb_pose3 cmb_pose3_between(cmb_pose3 a, cmb_pose3 b, double share);

CMB_END_DECLS

#endif
