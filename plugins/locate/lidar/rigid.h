/* Rigid motions in space, and their rates. */
#ifndef RIGID_H
#define RIGID_H

#include <camber/geometry.h>
#include <camber/space.h>

/* In the moving frame: m/s and rad/s. */
typedef struct {
    cmb_vector velocity, spin;
} twist;

#define NO_MOTION ((cmb_rigid){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})

/* The pose after some seconds of a twist; and the twist that leads from one pose to another. */
cmb_rigid rigid_advance(const cmb_rigid *pose, twist rate, double seconds);
twist rigid_rate(const cmb_rigid *from, const cmb_rigid *to, double seconds);

/* Seen from above. */
cmb_pose rigid_flat(const cmb_rigid *pose);

#endif
