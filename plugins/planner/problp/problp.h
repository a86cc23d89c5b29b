/* The probabilistic local planner. */
#ifndef PROBLP_PROBLP_H
#define PROBLP_PROBLP_H

#include "../common/crowd/manoeuvre.h"

#include <camber/random.h>

enum { LEGS = 3 };

/* Each leg leads to a waypoint of the paper's. The last lasts to the horizon. */
typedef struct {
    move moves[LEGS];
    double ends[LEGS]; /* s, on the run's clock */
} trajectory;

/* Start it zeroed but for the settings. */
typedef struct {
    int samples;
    double deviation, range, cutoff, caution, least_safety;

    cmb_random random;
    trajectory chosen;
    manoeuvre driven; /* the chosen one, from the present state */
    double safety, score;
    bool has_replanned;
} problp;

/* Draws some of the samples into the sketch, unless that is NULL. */
void problp_plan(problp *self, const local_planner *world, cmb_sketch *sketch);

#endif
