/* The ensemble Kalman filter of one person. Its twelve members are drawn anew at each step so that their mean
 * and covariance are exact (Pham 2001): no chance enters, and on a linear model it is Kalman's filter. */
#ifndef PEDLEARN_ENSEMBLE_H
#define PEDLEARN_ENSEMBLE_H

#include "noise.h"

enum { DIMENSIONS = 2 * PARTS };

typedef struct {
    person_state mean;
    double covariance[DIMENSIONS][DIMENSIONS]; /* x and y of each part in turn */
} ensemble;

/* The variances are on each axis. Both velocities start as one. */
ensemble ensemble_at(cmb_point place, double place_variance, cmb_point velocity, double velocity_variance);

/* Moves the members on among the others, and corrects them by the place that was then measured. */
filter_step ensemble_step(ensemble *self, const neighbourhood *others, noise assumed, double seconds,
                          cmb_point measured);

#endif
