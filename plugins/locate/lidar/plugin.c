#include "odometry.h"

#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    odometry method;
    bool stand_in;
    double patience;
    const cmb_point_cloud *cloud;
    const cmb_ego *given;
    cmb_ego *ego;
    double first_time, undetermined;
    bool has_stepped;
} locator;

static cmb_status configure(void *state, const cmb_host *host)
{
    locator *self = state;
    if (self->stand_in)
        host->add_input(host, "given", &cmb_ego_type, CMB_PORT_OPTIONAL, &self->given);
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    const locator *self = state;
    return self->stand_in || host->wired(host, &self->cloud)
               ? CMB_OK
               : cmb_refuse(host, "no node of its `from` gives camber.point_cloud/1");
}

static void tell_of_fit(locator *self, const cmb_host *host)
{
    const registration *fit = &self->method.fit;
    bool is_open = !fit->is_determined && self->cloud->value_count; /* of an empty sweep, its source tells */
    if (is_open && self->undetermined == 0)
        cmb_warn(
            host,
            "at %.1f s: the scene leaves the motion undetermined, as a tunnel or an open field does; in the "
            "open direction the last velocity is kept. The metric 'undetermined' counts such sweeps",
            host->time);
    self->undetermined += is_open;
    host->metric(host, "undetermined", self->undetermined);
    host->metric(host, "support", fit->support);
}

static cmb_status step(void *state, const cmb_host *host)
{
    locator *self = state;
    if (self->given) {
        *self->ego = *self->given;
        return host->fresh(host, self->given) ? CMB_OK : CMB_IDLE;
    }
    if (!host->fresh(host, self->cloud))
        return CMB_IDLE;
    self->first_time = self->has_stepped ? self->first_time : host->time;
    self->has_stepped = true;

    cmb_ego before = *self->ego;
    bool knew_speed = self->method.knows_rate;
    cmb_rigid pose = odometry_step(&self->method, self->cloud);
    const twist *rate = &self->method.rate;
    double seconds = self->cloud->time - before.time;
    *self->ego = (cmb_ego){self->cloud->time, rigid_flat(&pose), rate->velocity.x, .yaw_rate = rate->spin.z,
                           .acceleration =
                               knew_speed && seconds > 0 ? (rate->velocity.x - before.speed) / seconds : 0};
    tell_of_fit(self, host);
    return host->time - self->first_time >= self->patience ? CMB_OK : CMB_IDLE;
}

static void destroy(void *state)
{
    odometry_free(&((locator *)state)->method);
}

CMB_PLUGIN(
    locator, "locate.lidar", "Lidar odometry. The world is the vehicle's frame at the first sweep.",
    CMB_PARAMS(
        CMB_REAL(locator, method.spacing, 0.3, 0.02, 5, "m", "between the points that are kept of a sweep"),
        CMB_REAL(locator, method.map.side, 1, 0.1, 10, "m", "of the map's cubes, which hold one plane each"),
        CMB_REAL(locator, method.range, 80, 5, 300, "m", "of the points that are used, and of the map"),
        CMB_FLAG(locator, method.deskew, true, "undo the motion during a sweep, where its points have times"),
        CMB_FLAG(locator, stand_in, false,
                 "adds the input `given`, of the ego, and passes that on instead once it is written"),
        CMB_REAL(locator, patience, 0, 0, 60, "s",
                 "for which it writes nothing of its own, as `given` may yet come")),
    CMB_INPUTS(CMB_OPTIONAL(locator, cloud, cmb_point_cloud)), CMB_OUTPUTS(CMB_PORT(locator, ego, cmb_ego)),
    CMB_METRICS(CMB_METRIC("undetermined", "", "sweeps so far that left a direction of the motion open"),
                CMB_METRIC("support", "", "how many points' worth of planes fix the weakest direction")),
    .configure = configure, .start = start, .step = step, .destroy = destroy);
