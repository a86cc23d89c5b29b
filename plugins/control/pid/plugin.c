/* Equation (3) of Sriranjan et al. (2017), over distance in place of time, so that one set of gains serves at
 * every speed and nothing winds up at rest. */
#include <camber/guidance.h>
#include <camber/plugin.h>

/* With nothing fed forward, only an error turns the vehicle into a bend, so the gains must be stiffer. */
#define UNAIDED_SHARE 0.35 /* of scale_time */

typedef struct {
    double proportional, integral, derivative, scale_time, least_scale, feed_forward;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_steering *steering;
    cmb_guidance guidance;
    double sum; /* 1/m */
} pid;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    pid *self = state;
    const cmb_guidance *errors = &self->guidance;
    if (!cmb_guidance_update(&self->guidance, self->path, self->vehicle, self->ego))
        return CMB_OK;
    double speed = fabs(errors->speed),
           time = self->scale_time * cmb_mix(UNAIDED_SHARE, 1, self->feed_forward);
    double scale = fmax(time * speed, self->least_scale);
    double lateral = cmb_guidance_offset(errors, scale * self->derivative / self->proportional);
    if (lateral == errors->lateral) /* a return from afar is no steady error */
        self->sum += self->integral * lateral * speed * errors->period / pow(scale, 3);
    double correction = self->proportional * lateral / cmb_square(scale) + self->sum +
                        self->derivative * errors->heading / scale;
    self->steering->angle =
        cmb_guidance_steer(errors, self->vehicle, self->feed_forward * errors->curvature - correction);
    return CMB_OK;
}

CMB_PLUGIN(
    pid, "control.pid", "Steers by a PID of the lateral error, whose gains are scaled by a length.",
    CMB_PARAMS(CMB_REAL(pid, proportional, 1, 0.01, 100, "", "curvature for error / length^2"),
               CMB_REAL(pid, integral, 0.15, 0, 100, "", "for its integral over the way / length^3"),
               CMB_REAL(pid, derivative, 1.8, 0.01, 100, "", "for its slope / length"),
               CMB_REAL(pid, scale_time, 0.8, 0.05, 10, "s",
                        "the length is the way driven in this time, or in 0.35 of it with no feed_forward"),
               CMB_REAL(pid, least_scale, 2.5, 0.1, 100, "m", "the length when slow"),
               CMB_REAL(pid, feed_forward, 1, 0, 1, "", "share of the path's curvature; the paper has 0")),
    CMB_INPUTS(CMB_PORT(pid, path, cmb_path), CMB_PORT(pid, ego, cmb_ego),
               CMB_PORT(pid, vehicle, cmb_vehicle)),
    CMB_OUTPUTS(CMB_PORT(pid, steering, cmb_steering)), .flags = CMB_TUNABLE, .step = step);
