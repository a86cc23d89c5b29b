#include <camber/geometry.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    double noise, position_noise, yaw_noise, speed_noise, correlation;
    cmb_reals outage;
    const cmb_true_ego *truth;
    cmb_ego *ego;
    cmb_pose drift; /* in standard deviations */
    bool running;
} gps;

/* A first-order Gauss-Markov process, whose spread does not depend on the rate. */
static double wander(double value, double kept, cmb_random *random)
{
    return kept * value + cmb_random_normal(random, sqrt(1 - kept * kept));
}

static cmb_status configure(void *state, const cmb_host *host)
{
    cmb_reals outage = ((const gps *)state)->outage;
    if (outage.count == 1 || (outage.count == 2 && outage.items[1] < outage.items[0]))
        return cmb_refuse(host, "`outage` needs two times: its start, and its end");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    gps *self = state;
    if (self->outage.count && host->time >= self->outage.items[0] && host->time < self->outage.items[1])
        return CMB_IDLE;
    double seconds = self->truth->ego.time - self->ego->time;
    *self->ego = self->truth->ego;
    if (self->noise == 0)
        return CMB_OK;
    cmb_random random = cmb_random_stream(host->seed, host->tick);
    double kept = self->running && self->correlation > 0 ? exp(-seconds / self->correlation) : 0;
    self->running = true;
    self->drift.x = wander(self->drift.x, kept, &random);
    self->drift.y = wander(self->drift.y, kept, &random);
    self->drift.yaw = wander(self->drift.yaw, kept, &random);

    cmb_pose *pose = &self->ego->pose;
    pose->x += self->noise * self->position_noise * self->drift.x;
    pose->y += self->noise * self->position_noise * self->drift.y;
    pose->yaw = cmb_wrap(pose->yaw + self->noise * self->yaw_noise * self->drift.yaw);
    self->ego->speed *= 1 + cmb_random_normal(&random, self->noise * self->speed_noise);
    return CMB_OK;
}

CMB_PLUGIN(gps, "sim.gps", "The ego's state from satellites and inertial sensors, with errors that wander.",
           CMB_PARAMS(CMB_REAL(gps, noise, 1, 0, 100, "", "scales every error; 0 gives the exact state"),
                      CMB_REAL(gps, position_noise, 0.1, 0, 100, "m", "standard deviation on each axis"),
                      CMB_REAL(gps, yaw_noise, 0.003, 0, 1, "rad", "standard deviation"),
                      CMB_REAL(gps, speed_noise, 0.003, 0, 1, "",
                               "standard deviation, as a share of the speed"),
                      CMB_REAL(gps, correlation, 20, 0, 1e6, "s", "for how long an error of the pose lasts"),
                      CMB_REALS(gps, outage, "", 0, 2, "s", "from when until when it gives nothing")),
           CMB_INPUTS(CMB_TRUTH(gps, truth, cmb_true_ego)), CMB_OUTPUTS(CMB_PORT(gps, ego, cmb_ego)),
           .flags = CMB_TUNABLE, .configure = configure, .step = step);
