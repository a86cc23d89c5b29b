#include <camber/guidance.h>
#include <camber/plugin.h>

typedef struct {
    double top_speed, acceleration, braking, cornering;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_throttle *throttle;
    cmb_guidance guidance;
} governor;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    const double reserve = 0.9; /* of the brakes is planned with; the rest makes up for errors */
    governor *self = state;
    const cmb_vehicle *vehicle = self->vehicle;
    cmb_pace pace = {.lateral = self->cornering * vehicle->max_lateral_acceleration,
                     .speeding_up = fmin(self->acceleration, vehicle->max_acceleration),
                     .braking = fmin(self->braking, reserve * vehicle->max_deceleration),
                     .top_speed = self->top_speed};
    cmb_guidance_update(&self->guidance, self->path, vehicle, self->ego);
    self->throttle->acceleration = cmb_guidance_acceleration(&self->guidance, self->path, vehicle, pace);
    return CMB_OK;
}

CMB_PLUGIN(
    governor, "control.speed",
    "Keeps to a path's times, or to its speeds as bends and comfort allow. It stops at cusps and the end.",
    CMB_PARAMS(CMB_REAL(governor, top_speed, 150, 0, 150, "m/s", "beside the path's and the vehicle's"),
               CMB_REAL(governor, acceleration, 2, 0.01, 50, "m/s^2", "at most, on a path with no times"),
               CMB_REAL(governor, braking, 2, 0.01, 50, "m/s^2", "that it plans with"),
               CMB_REAL(governor, cornering, 1, 0.01, 10, "", "share of the vehicle's lateral limit")),
    CMB_INPUTS(CMB_PORT(governor, path, cmb_path), CMB_PORT(governor, ego, cmb_ego),
               CMB_PORT(governor, vehicle, cmb_vehicle)),
    CMB_OUTPUTS(CMB_PORT(governor, throttle, cmb_throttle)), .flags = CMB_TUNABLE, .step = step);
