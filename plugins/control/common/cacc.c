#include "cacc.h"

#include <camber/geometry.h>

static const double SILENCE = 2;     /* s, which few bursts of loss outlast */
static const double WIDENING = 0.04; /* s of time gap in a second */
static const double APPROACH = 1;    /* m/s^2, with which it closes up from afar */
static const double URGENT = 3;      /* m/s^2 of needed braking, from which the gap's law is not waited for */
static const double LAST_GAP = 0.8;  /* of the standing gap, that such braking keeps */
static const double FIRST_STEP = 0.02; /* s */

void cacc_begin(cacc *self, const cacc_settings *settings, double time, double speed)
{
    if (!self->is_running)
        *self = (cacc){.time_gap = settings->time_gap,
                       .time = time - FIRST_STEP,
                       .start = time,
                       .speed = speed,
                       .is_running = true};
    self->seconds = time - self->time;
    self->time = time;
    leader_advance(&self->ahead, time, (self->speed + speed) / 2);
    self->speed = fmax(speed, 0);
    bool is_alone = fmin(leader_silence(&self->ahead), time - self->start) > SILENCE;
    double wanted = is_alone ? fmax(settings->lone_time_gap, settings->time_gap) : settings->time_gap;
    self->time_gap += cmb_clamp(wanted - self->time_gap, -WIDENING * self->seconds, WIDENING * self->seconds);
}

/* The steady braking that keeps the last gap: where the leader will stop, or on the way there. */
static double needed_braking(const cacc *self, const cacc_settings *settings, cmb_leader leader)
{
    double closing = self->speed - leader.speed, braking = fmax(-leader.acceleration, 0);
    double room = leader.gap - LAST_GAP * settings->standing_gap;
    double late =
        self->speed * settings->lag * cmb_clamp(1 + self->acceleration / fmax(braking, URGENT), 0, 1);
    double to_rest = braking > 0 ? cmb_square(self->speed) /
                                       fmax(2 * (room - late) + cmb_square(leader.speed) / braking, 1e-3)
                                 : 0;
    bool meets_moving = closing > 0 && 2 * room * braking < closing * leader.speed + 1e-9;
    return meets_moving || (braking == 0 && closing > 0) ? braking + closing * closing / fmax(2 * room, 0.1)
                                                         : to_rest;
}

double cacc_follow(const cacc *self, const cacc_settings *settings, cmb_leader leader)
{
    if (!leader.found)
        return INFINITY;
    double error = leader.gap - settings->standing_gap - self->time_gap * self->speed;
    double rate = leader.speed - self->speed - self->time_gap * self->acceleration;
    double pull = fmin(settings->gap_gain * error, settings->rate_gain * sqrt(2 * APPROACH * fmax(error, 0)));
    double jerk =
        (leader.acceleration - self->acceleration + pull + settings->rate_gain * rate) / self->time_gap;
    double command = self->acceleration + fmax(settings->lag, self->seconds) * jerk;
    double needed = needed_braking(self, settings, leader);
    return needed > URGENT ? fmin(command, -needed) : command;
}

double cacc_end(cacc *self, const cacc_settings *settings, double command, cmb_interval allowed)
{
    command = cmb_clamp(command, allowed.low, allowed.high);
    double kept = settings->lag > 0 ? exp(-self->seconds / settings->lag) : 0;
    self->acceleration = self->speed > 0 || command > 0 ? cmb_mix(command, self->acceleration, kept) : 0;
    return command;
}
