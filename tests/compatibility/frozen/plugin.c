#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <math.h>

typedef struct {
    double gain;
    const cmb_ego *ego;
    cmb_steering *steering;
} frozen;

static cmb_status step(void *state, const cmb_host *host)
{
    frozen *self = state;
    self->steering->angle =
        -0.5 * (self->ego->pose.yaw + atan2(self->gain * self->ego->pose.y, self->ego->speed));
    host->metric(host, "offset", fabs(self->ego->pose.y));
    return CMB_OK;
}

CMB_PLUGIN(frozen, "control.frozen", "Steers to the x axis.",
           CMB_PARAMS(CMB_REAL(frozen, gain, 1, 0, 10, "1/s", "pull")),
           CMB_INPUTS(CMB_PORT(frozen, ego, cmb_ego)), CMB_OUTPUTS(CMB_PORT(frozen, steering, cmb_steering)),
           .step = step);
