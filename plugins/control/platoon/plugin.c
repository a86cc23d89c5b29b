#include "../common/cacc.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/plugin.h>

static const cmb_interval COMMANDS = {-8, 3}; /* m/s^2 */
static const cmb_interval CRUISING = {-1.5, 3};
static const double CRUISE_GAIN = 0.5; /* 1/s */
static const double MAKING_ROOM =
    1.5; /* m/s^2, at most, beyond its own braking, to fall in behind a partner */
static const double FALLING_BACK = 3; /* m/s slower than a partner, at most */

typedef struct {
    cacc_settings settings;
    const cmb_fleet *fleet;
    const cmb_echoes *echoes;
    const cmb_radio_messages *heard;
    const cmb_intents *intents;
    cmb_throttles *throttles;
    cacc *cars;
    size_t count;
} controllers;

static double obey(const controllers *self, const cacc *own, const cmb_intent *intent)
{
    double command = cmb_clamp(CRUISE_GAIN * (intent->speed - own->speed), CRUISING.low, CRUISING.high);
    double gentlest = cmb_clamp(intent->partner.speed - FALLING_BACK - own->speed, -MAKING_ROOM, 0) +
                      fmin(intent->partner.acceleration, 0);
    command = fmin(command, fmax(cacc_follow(own, &self->settings, intent->partner), gentlest));
    return fmin(command, cacc_follow(own, &self->settings, intent->stop));
}

static cmb_status step(void *state, const cmb_host *host)
{
    controllers *self = state;
    while (self->count < self->fleet->count)
        CMB_PUSH(self->cars, self->count, (cacc){0});
    self->throttles->count = 0;
    for (size_t i = 0; i < self->fleet->count; i++) {
        const cmb_member *member = &self->fleet->items[i];
        cacc *own = &self->cars[i];
        cacc_begin(own, &self->settings, host->time, member->body.speed);
        if (self->echoes && host->fresh(host, self->echoes) && i < self->echoes->count)
            leader_take_echo(&own->ahead, self->echoes->items[i]);
        if (self->heard && host->fresh(host, self->heard))
            leader_take_cams(&own->ahead, self->heard, member->body.id, &member->body);

        /* With no radar, one that has heard of nobody ahead may only be deaf, and gains no speed. */
        cmb_intent intent = self->intents && i < self->intents->count ? self->intents->items[i]
                                                                      : (cmb_intent){.speed = member->cruise};
        bool is_blind = !self->echoes && !own->ahead.found;
        intent.speed = is_blind ? fmin(intent.speed, own->speed) : intent.speed;
        double command =
            fmin(obey(self, own, &intent), cacc_follow(own, &self->settings, leader_of(&own->ahead)));
        CMB_PUSH(self->throttles->accelerations, self->throttles->count,
                 cacc_end(own, &self->settings, command, COMMANDS));
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    controllers *self = state;
    free(self->cars);
    free(self->throttles->accelerations);
}

CMB_PLUGIN(controllers, "control.platoon",
           "The law of control.cacc for each vehicle of a fleet, on its own radar and what it hears itself.",
           CMB_PARAMS(CACC_PARAMS(controllers, 4, 4, 0.3)),
           CMB_INPUTS(CMB_PORT(controllers, fleet, cmb_fleet), CMB_OPTIONAL(controllers, echoes, cmb_echoes),
                      CMB_OPTIONAL(controllers, heard, cmb_radio_messages),
                      CMB_OPTIONAL(controllers, intents, cmb_intents)),
           CMB_OUTPUTS(CMB_PORT(controllers, throttles, cmb_throttles)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);
