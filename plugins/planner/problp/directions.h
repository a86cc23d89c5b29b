/* The distribution of directions that trajectories are drawn from: equations (1) to (5) and (7). */
#ifndef PROBLP_DIRECTIONS_H
#define PROBLP_DIRECTIONS_H

#include "../common/crowd/local.h"

#include <camber/random.h>

enum { DIRECTIONS = 24 };

/* The directions lie evenly around, from the bearing of the target to the left. */
typedef struct {
    cmb_point units[DIRECTIONS];
    double target[DIRECTIONS]; /* (1), scaled to a peak of 1 as (3) scales (2) */
    double range, cutoff;
} compass;

typedef struct {
    double shares[DIRECTIONS]; /* they sum to 1 */
} directions;

compass compass_of(double deviation, double range, double cutoff);

/* At a place, with the movers as they will be at one of the states. */
directions directions_at(const compass *self, const local_planner *world, cmb_point place, size_t state);

/* An angle left of the target's bearing. */
double directions_draw(const directions *self, cmb_random *random);

#endif
