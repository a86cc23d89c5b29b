#include <camber/geometry.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    double noise, scale_error, yaw_bias, position_walk, yaw_walk;
    const cmb_true_ego *truth;
    cmb_ego *ego;
    cmb_random random;
    cmb_pose last; /* true */
    double scale, bias;
    bool running;
} odometry;

static cmb_status start(void *state, const cmb_host *host)
{
    odometry *self = state;
    self->random.state = host->seed;
    self->scale = 1 + cmb_random_normal(&self->random, self->noise * self->scale_error);
    self->bias = cmb_random_normal(&self->random, self->noise * self->yaw_bias);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    odometry *self = state;
    const cmb_ego *truth = &self->truth->ego;
    cmb_pose pose = truth->pose;
    if (self->running && self->noise > 0) {
        cmb_pose moved = cmb_pose_relative(self->last, truth->pose);
        double spread = self->noise * sqrt(fabs(moved.x));
        moved.yaw += self->bias * moved.x + cmb_random_normal(&self->random, self->yaw_walk * spread);
        moved.x = self->scale * moved.x + cmb_random_normal(&self->random, self->position_walk * spread);
        pose = cmb_pose_compose(self->ego->pose, moved);
    }
    self->running = true;
    self->last = truth->pose;
    *self->ego = *truth;
    self->ego->pose = pose;
    self->ego->speed *= self->scale;
    self->ego->yaw_rate += self->bias * truth->speed;
    return CMB_OK;
}

CMB_PLUGIN(odometry, "sim.odometry",
           "The ego's state by dead reckoning from its start: smooth, but it drifts.",
           CMB_PARAMS(CMB_REAL(odometry, noise, 1, 0, 100, "", "scales every error; 0 gives the exact state"),
                      CMB_REAL(odometry, scale_error, 0.005, 0, 0.1, "", "of the wheels' size, drawn once"),
                      CMB_REAL(odometry, yaw_bias, 2e-4, 0, 0.1, "rad/m", "drawn once"),
                      CMB_REAL(odometry, position_walk, 0.005, 0, 1, "m/sqrt(m)",
                               "random walk along the track"),
                      CMB_REAL(odometry, yaw_walk, 5e-4, 0, 1, "rad/sqrt(m)", "random walk of the heading")),
           CMB_INPUTS(CMB_TRUTH(odometry, truth, cmb_true_ego)),
           CMB_OUTPUTS(CMB_PORT(odometry, ego, cmb_ego)), .start = start, .step = step);
