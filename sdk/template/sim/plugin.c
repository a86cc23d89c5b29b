#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    double noise;
    const cmb_true_ego *truth;
    cmb_ego *ego;
} sensor;

static cmb_status step(void *state, const cmb_host *host)
{
    sensor *self = state;
    cmb_random random = cmb_random_stream(host->seed, host->tick);
    *self->ego = self->truth->ego;
    self->ego->pose.x += cmb_random_normal(&random, self->noise);
    self->ego->pose.y += cmb_random_normal(&random, self->noise);
    return CMB_OK;
}

CMB_PLUGIN(sensor, "sim.example", "The ego's state, with white noise on its position.",
           CMB_PARAMS(CMB_REAL(sensor, noise, 0.02, 0, 10, "m", "standard deviation")),
           CMB_INPUTS(CMB_TRUTH(sensor, truth, cmb_true_ego)), CMB_OUTPUTS(CMB_PORT(sensor, ego, cmb_ego)),
           .step = step);
