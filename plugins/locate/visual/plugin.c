#include "slam.h"

#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    slam method;
    bool stand_in;
    const cmb_features *features;
    const cmb_ego *given;
    cmb_ego *ego;
    cmb_timed_pose *pose;
    double lost;
} locator;

static cmb_status configure(void *state, const cmb_host *host)
{
    locator *self = state;
    self->method.random.state = host->seed;
    if (self->stand_in)
        host->add_input(host, "given", &cmb_ego_type, CMB_PORT_OPTIONAL, &self->given);
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    const locator *self = state;
    return self->stand_in || host->wired(host, &self->features)
               ? CMB_OK
               : cmb_refuse(host, "no node of its `from` gives camber.features/1");
}

static void tell_of_fit(locator *self, const cmb_host *host)
{
    if (self->method.is_lost && self->lost == 0)
        cmb_warn(host,
                 "at %.1f s: too few points of known depth stand still, as with one camera or behind a mover "
                 "that fills the view; "
                 "the last velocity is kept. The metric 'lost' counts such frames",
                 host->time);
    self->lost += self->method.is_lost;
    host->metric(host, "lost", self->lost);
    host->metric(host, "support", (double)self->method.support);
}

static void locate(locator *self, const cmb_host *host)
{
    const slam *method = &self->method;
    double seconds = self->features->time - method->now.time, last_speed = method->rate[0];
    bool knew_speed = method->knows_rate;
    slam_step(&self->method, self->features);
    *self->pose = (cmb_timed_pose){method->now.time, method->now.pose};
    *self->ego =
        (cmb_ego){method->now.time, cmb_pose3_flat(method->now.pose), method->rate[0],
                  knew_speed ? (method->rate[0] - last_speed) / seconds : 0, .yaw_rate = method->rate[5]};
    if (!self->given)
        tell_of_fit(self, host);
}

static cmb_status step(void *state, const cmb_host *host)
{
    locator *self = state;
    bool has_frame = self->features && host->fresh(host, self->features) &&
                     (!self->method.has_begun || self->features->time > self->method.now.time);
    if (has_frame && !cmb_features_are_sound(self->features))
        return cmb_refuse(host, "at %.1f s: the features are out of order, not finite, or name no lens",
                          host->time);
    if (has_frame)
        locate(self, host);
    else
        host->withhold(host, self->pose);
    if (self->given)
        *self->ego = *self->given;
    if (self->given ? !host->fresh(host, self->given) : !has_frame)
        host->withhold(host, self->ego);
    return CMB_OK;
}

static void destroy(void *state)
{
    slam_free(&((locator *)state)->method);
}

CMB_PLUGIN(
    locator, "locate.visual",
    "Visual odometry of a rig, with key frames and bundle adjustment. The world is the vehicle's frame at "
    "the first image.",
    CMB_PARAMS(CMB_INT(locator, method.settings.key_frames, 5, 1, MOST_KEY_FRAMES, "",
                       "that are adjusted together; 1 for resection alone"),
               CMB_REAL(locator, method.settings.key_distance, 1, 0, 100, "m", "between key frames"),
               CMB_REAL(locator, method.settings.noise, 0.5, 0.01, 10, "px",
                        "the error at which an observation counts half"),
               CMB_REAL(locator, method.settings.tolerance, 2, 0.1, 50, "px",
                        "beyond which a landmark is not in its place"),
               CMB_REAL(locator, method.settings.acceleration, 10, 0.1, 1000, "m/s^2",
                        "beyond which a measured motion is not believed"),
               CMB_FLAG(locator, stand_in, false,
                        "adds the input `given`, of the ego, and passes that on instead once it is written")),
    CMB_INPUTS(CMB_OPTIONAL(locator, features, cmb_features)),
    CMB_OUTPUTS(CMB_PORT(locator, ego, cmb_ego), CMB_PORT(locator, pose, cmb_timed_pose)),
    CMB_METRICS(CMB_METRIC("lost", "", "frames so far whose pose is only predicted"),
                CMB_METRIC("support", "", "landmarks that agree with this frame's pose")),
    .configure = configure, .start = start, .step = step, .destroy = destroy);
