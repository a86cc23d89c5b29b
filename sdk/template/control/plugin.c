#include <camber/path.h>
#include <camber/plugin.h>

typedef struct {
    double gain;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_steering *steering;
} controller;

static cmb_status step(void *state, const cmb_host *host)
{
    controller *self = state;
    cmb_path_error error = cmb_path_error_at(self->path, self->ego->pose);
    double bend = atan(self->vehicle->wheelbase * error.curvature);
    double pull = atan2(self->gain * error.lateral, fabs(self->ego->speed) + 1);
    self->steering->angle = bend - 0.5 * (error.heading + pull);
    host->metric(host, "offset", error.lateral);
    return CMB_OK;
}

CMB_PLUGIN(controller, "control.example", "Steers with the bend, and back to the path.",
           CMB_PARAMS(CMB_REAL(controller, gain, 1.5, 0, 10, "1/s", "pull towards the path")),
           CMB_INPUTS(CMB_PORT(controller, path, cmb_path), CMB_PORT(controller, ego, cmb_ego),
                      CMB_PORT(controller, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(controller, steering, cmb_steering)), .flags = CMB_TUNABLE, .step = step);
