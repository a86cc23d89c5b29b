#include <camber/plugin.h>
#include <camber/vehicle.h>

typedef struct {
    double memory;
    const cmb_ego *measured;
    cmb_ego *ego;
    bool has_started;
} locator;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    locator *self = state;
    cmb_ego now = *self->measured;
    if (self->has_started) {
        cmb_pose reckoned = cmb_ego_pose_at(self->ego, now.time);
        double kept = exp(-(now.time - self->ego->time) / self->memory);
        now.pose.x = cmb_mix(now.pose.x, reckoned.x, kept);
        now.pose.y = cmb_mix(now.pose.y, reckoned.y, kept);
    }
    *self->ego = now;
    self->has_started = true;
    return CMB_OK;
}

CMB_PLUGIN(locator, "locate.example", "Smooths measured places by dead reckoning.",
           CMB_PARAMS(CMB_REAL(locator, memory, 1, 0.01, 100, "s",
                               "over which a measurement's error is spread")),
           CMB_INPUTS(CMB_PORT(locator, measured, cmb_ego)), CMB_OUTPUTS(CMB_PORT(locator, ego, cmb_ego)),
           .step = step);
