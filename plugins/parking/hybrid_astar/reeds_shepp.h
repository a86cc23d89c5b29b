/* The shortest curves of a car that goes both forwards and backwards (Reeds and Shepp 1990). */
#ifndef PARKING_REEDS_SHEPP_H
#define PARKING_REEDS_SHEPP_H

#include <camber/geometry.h>

#define RS_MOST_CURVES 44

typedef struct {
    double curvature, length; /* the length is negative in reverse */
} arc;

typedef struct {
    arc arcs[5];
    size_t count;
    double length;
} rs_curve;

/* The curves of every family that join the poses, among them the shortest of all. Returns their number. */
size_t rs_curves(cmb_pose from, cmb_pose to, double radius, rs_curve curves[RS_MOST_CURVES]);

/* Or else any that is no longer than `enough`. */
rs_curve rs_shortest(cmb_pose from, cmb_pose to, double radius, double enough);

#endif
