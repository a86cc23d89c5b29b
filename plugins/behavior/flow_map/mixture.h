/* A mixture of semi-wrapped Gaussians in direction and speed, by mean shift and EM (Kucner et al. 2017). */
#ifndef MIXTURE_H
#define MIXTURE_H

#include <camber/msg/flows.h>

enum { MOST_FLOWS = 16 };

typedef struct {
    double direction, speed;
} velocity;

typedef struct {
    int most_flows;      /* with the stray one */
    double caution;      /* people's worth of a prior on each Gaussian's deviations */
    double strays;       /* people's worth of a prior that someone goes in any direction */
    double direction_sd; /* rad, of that prior, and the mean shift's bandwidth */
    double speed_sd;     /* m/s, likewise */
    cmb_flow stray;      /* what such people do */
} mixture_options;

/* The samples together are worth so many independent people. Returns the number of flows, which is at
 * least 1. */
size_t fit_mixture(cmb_flow flows[MOST_FLOWS], const velocity *samples, size_t count, double people,
                   const mixture_options *options);

#endif
