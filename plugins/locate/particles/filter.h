/* Adaptive Monte Carlo localisation (Fox 2003). */
#ifndef FILTER_H
#define FILTER_H

#include "../common/scan_match.h"
#include "field.h"

#include <camber/random.h>

/* Start it zeroed, but for its first five members. */
typedef struct {
    int fewest, most;     /* particles */
    double position_walk; /* m/sqrt(m) */
    double yaw_walk;      /* rad/sqrt(m) */
    cmb_random random;
    cmb_pose *particles, *spare, *predicted; /* all of one weight */
    size_t count;
    double *scores, *weights;
    uint64_t *bins;
} particle_filter;

typedef struct {
    cmb_pose mean;
    double longitudinal, lateral, yaw; /* standard deviations */
} particle_spread;

void filter_start(particle_filter *self, pose_guess guess);
void filter_move(particle_filter *self, cmb_pose moved);

/* Returns the share of the points that then lie on the map. Below `least_fit` the scan is disregarded. */
double filter_correct(particle_filter *self, const likelihood_field *field, const cmb_point *points,
                      size_t count, double least_fit);

particle_spread filter_spread(const particle_filter *self);
void filter_free(particle_filter *self);

#endif
