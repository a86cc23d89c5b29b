/* The filter's noise, estimated on line by expectation maximisation. */
#ifndef PEDLEARN_NOISE_H
#define PEDLEARN_NOISE_H

#include "motion.h"

enum {
    SENSOR,
    SWAY,
    INTENT,
    NOISES
}; /* they disturb the measured place, the velocity, and both velocities */
enum { PLACE, VELOCITY, PREFERRED, PARTS };
enum { SMOOTHED_STEPS = 4 };

/* On each axis: m^2 for the sensor, and (m/s)^2 a second for the others. */
typedef struct {
    double variance[NOISES];
} noise;

/* What one step of the filter did, as a mean over both axes. */
typedef struct {
    double seconds;
    noise assumed;
    cmb_point innovation;
    double variance, gain[PARTS];
} filter_step;

/* Sums that fade. Start them zeroed. */
typedef struct {
    double squares[NOISES]; /* of the smoothed disturbances */
    double known[NOISES];   /* how many disturbances' worth the data have shown */
} noise_evidence;

/* How far a unit of sway or intent moves one part of the state. */
static inline double noise_effect(int kind, int part, double seconds)
{
    return part == PLACE ? seconds : part == VELOCITY || kind == INTENT;
}

/* The E step: what consecutive steps, the oldest first, tell of the disturbances in the oldest. */
noise_evidence noise_expect(const filter_step *steps, size_t count);

/* Adds evidence, and fades the sums so that they hold at most about `memory` disturbances. */
void noise_gather(noise_evidence *sums, const noise_evidence *more, double memory);

/* The M step. The prior counts as `prior_weight` disturbances. */
noise noise_maximise(const noise_evidence *sums, noise prior, double prior_weight);

#endif
