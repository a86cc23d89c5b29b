/* Cooperative adaptive cruise control (Ploeg et al. 2011): a constant time gap, with the leader's
 * acceleration fed forward. With e the gap's error, it makes h a' = a_leader - a + kp e + kd e', so that e''
 * = -kp e - kd e' and each vehicle's acceleration is its leader's, smoothed over h. */
#ifndef CONTROL_CACC_H
#define CONTROL_CACC_H

#include "leader_filter.h"

typedef struct {
    double standing_gap, time_gap, lone_time_gap; /* m; s with the radio, and without */
    double gap_gain, rate_gain;                   /* kp and kd */
    double lag;                                   /* s, of the vehicle's acceleration */
} cacc_settings;

/* One vehicle's. Start with zeros. */
typedef struct {
    leader_filter ahead;
    double acceleration; /* that its commands should have brought about */
    double time_gap;     /* s, now */
    double speed, seconds, time, start;
    bool is_running;
} cacc;

/* In a tick: begin, give `ahead` its news, ask for commands, and end with the least of them. */
void cacc_begin(cacc *self, const cacc_settings *settings, double time, double speed);
double cacc_follow(const cacc *self, const cacc_settings *settings, cmb_leader leader);
double cacc_end(cacc *self, const cacc_settings *settings, double command, cmb_interval allowed);

// clang-format off
#define CACC_PARAMS(owner, kp, kd, usual_lag)                                                                \
    CMB_REAL(owner, settings.standing_gap, 3, 0.5, 50, "m", "from bumper to bumper, at rest"),               \
    CMB_REAL(owner, settings.time_gap, 0.6, 0.2, 5, "s", "times its speed, on top"),                         \
    CMB_REAL(owner, settings.lone_time_gap, 1.2, 0.2, 5, "s", "to which that grows while the radio is silent"), \
    CMB_REAL(owner, settings.gap_gain, kp, 0.01, 10, "1/s^2", "kp"),                                         \
    CMB_REAL(owner, settings.rate_gain, kd, 0.01, 10, "1/s", "kd"),                                          \
    CMB_REAL(owner, settings.lag, usual_lag, 0, 2, "s", "with which the vehicle follows a command")
// clang-format on

#endif
