/* A smoothing spline through a corridor: each station moves across it, to make the curvature change least. */
#ifndef PLANNER_COMMON_SMOOTHER_H
#define PLANNER_COMMON_SMOOTHER_H

#include <camber/geometry.h>

enum { FIXED_STATIONS = 3, BAND = 4 };

typedef struct {
    cmb_point centre, normal;
    double room;   /* m, to each side */
    double offset; /* m to the left: the result */

    double held_at, hold; /* where a station that left its room is pulled, and how hard */
    double row[BAND],
        product; /* of the normal equations: the diagonal and what is left of it; their right side */
} station;

/* The stations are evenly spaced, and the first FIXED_STATIONS stay. `stiffness` is the smoothing length, in
 * stations. */
void smooth(station *stations, size_t count, double stiffness);

static inline cmb_point station_point(const station *self)
{
    return cmb_add(self->centre, cmb_scale(self->normal, self->offset));
}

#endif
