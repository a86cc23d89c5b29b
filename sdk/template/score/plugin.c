#include <camber/geometry.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

typedef struct {
    double limit, worst;
    const cmb_true_ego *truth;
} judge;

static cmb_status step(void *state, const cmb_host *host)
{
    judge *self = state;
    self->worst = fmax(self->worst, fabs(self->truth->ego.speed * self->truth->ego.yaw_rate));
    host->metric(host, "lateral_acceleration", self->worst);
    if (self->worst > self->limit)
        host->conclude(host, false, "the ride was too rough at %.2f s", host->time);
    return CMB_OK;
}

CMB_PLUGIN(judge, "score.example", "The highest lateral acceleration.",
           CMB_PARAMS(CMB_REAL(judge, limit, 8, 0, 20, "m/s^2", "above which the run fails")),
           CMB_INPUTS(CMB_TRUTH(judge, truth, cmb_true_ego)), .step = step);
