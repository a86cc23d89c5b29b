/* Speed profiles of one vehicle along its given way. */
#ifndef COOPERATIVE_PROFILE_H
#define COOPERATIVE_PROFILE_H

#include "functional.h"
#include <camber/curve.h>
#include <camber/random.h>

#define STEPS 57
#define STEP 0.25      /* s */
#define WAY_LENGTH 200 /* m */

typedef struct {
    double speed, acceleration_limit, braking_limit;
    double wanted[WAY_LENGTH];       /* m/s, at each metre */
    double leader_gap, leader_speed; /* the gap may be infinite */
} driver;

typedef struct {
    double distance[STEPS], speed[STEPS];
    rating own; /* G^{i,0} */
} profile;

/* Lowers the wanted speeds for the way's bends, and for braking gently before each. */
void driver_heed_bends(driver *self, const cmb_curve *way, double cornering);

/* The first profile drives freely. The others wait before one of the `stops` for a while, or hold another
 * speed. */
void profiles_sample(const driver *who, const double *stops, size_t stop_count, cmb_random random,
                     profile *profiles, size_t count);

void profile_brake(const driver *who, profile *out);

/* When it first passes a distance; INFINITY if it never does. */
double profile_time_at(const profile *self, double distance);

/* Its distance and speed at a time. */
void profile_state_at(const profile *self, double time, double *distance, double *speed);

#endif
