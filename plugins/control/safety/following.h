/* Keeps a plan that has no times behind whoever is in its way, so that the brake check need not act. */
#ifndef CONTROL_SAFETY_FOLLOWING_H
#define CONTROL_SAFETY_FOLLOWING_H

#include <camber/path.h>
#include <camber/prediction.h>

typedef struct {
    double headway; /* s */
    const cmb_vehicle *vehicle;
    const cmb_ego *ego;
    const cmb_predictions *predictions;
    const cmb_obstacles *obstacles;
    double least_probability;
} follower;

/* The most speed for now: INFINITY with nothing ahead. `blocked` tells that the vehicle waits at a fixed
 * obstacle. */
double following_speed(const follower *self, const cmb_tracker *place, const cmb_path *plan, bool *blocked);

#endif
