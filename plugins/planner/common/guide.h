/* A smooth path through a corridor, with the speeds from which the vehicle can stop within it. */
#ifndef PLANNER_COMMON_GUIDE_H
#define PLANNER_COMMON_GUIDE_H

#include "smoother.h"

#include <camber/corridor.h>
#include <camber/curve.h>
#include <camber/path.h>

typedef struct {
    double smoothing; /* s of driving, over which the centre line is smoothed */
    double margin;    /* m, that the body keeps from the sides */
    double braking;   /* m/s^2 */
    cmb_curve centre; /* of the last good corridor */
    double *widths;
    cmb_tracker tracker;
    station *stations;
} guide;

/* The corridor needs two gates. */
void guide_remember(guide *self, const cmb_corridor *corridor);

/* `path` holds the last one, or none. The vehicle may be NULL. */
void guide_lay(guide *self, const cmb_ego *ego, const cmb_vehicle *vehicle, double top_speed, cmb_path *path);
void guide_free(guide *self);

#endif
