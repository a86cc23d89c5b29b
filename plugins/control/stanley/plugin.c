/* Hoffmann, Tomlin, Montemerlo and Thrun (2007), with the path's curvature fed forward. */
#include <camber/guidance.h>
#include <camber/plugin.h>

typedef struct {
    double gain, softening;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_steering *steering;
    cmb_guidance guidance;
} stanley;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    stanley *self = state;
    const cmb_vehicle *vehicle = self->vehicle;
    const cmb_guidance *errors = &self->guidance;
    if (!cmb_guidance_update(&self->guidance, self->path, vehicle, self->ego))
        return CMB_OK;
    double speed = fabs(errors->speed), reach = (speed + self->softening) / self->gain;
    double front =
        cmb_guidance_offset(errors, reach + vehicle->wheelbase) + vehicle->wheelbase * sin(errors->heading);
    double correction = -errors->heading - atan(front / reach);

    /* The plain law turns the heading within one turning length, which at speed is sooner than the wheels
     * can answer. */
    double settling =
        fmax(cmb_vehicle_turning_length(vehicle, errors->speed), speed * fmax(2 * errors->delay, 0.3));
    self->steering->angle = cmb_guidance_steer(errors, vehicle, errors->curvature + correction / settling);
    return CMB_OK;
}

CMB_PLUGIN(stanley, "control.stanley",
           "Steers by the heading error and the front axle's offset. It also reverses.",
           CMB_PARAMS(CMB_REAL(stanley, gain, 1.5, 0.01, 20, "1/s", "the rate at which an offset decays"),
                      CMB_REAL(stanley, softening, 1, 0.01, 20, "m/s",
                               "added to the speed, to calm a slow car")),
           CMB_INPUTS(CMB_PORT(stanley, path, cmb_path), CMB_PORT(stanley, ego, cmb_ego),
                      CMB_PORT(stanley, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(stanley, steering, cmb_steering)), .flags = CMB_TUNABLE, .step = step);
