/* Coulter (1992): the arc from the rear axle to a point of the path ahead. */
#include <camber/guidance.h>
#include <camber/plugin.h>

typedef struct {
    double lookahead, least_lookahead;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_steering *steering;
    cmb_guidance guidance;
} pursuit;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    pursuit *self = state;
    const cmb_guidance *errors = &self->guidance;
    const cmb_tracker *tracker = &errors->tracker;
    if (!cmb_guidance_update(&self->guidance, self->path, self->vehicle, self->ego))
        return CMB_OK;
    double reach = fmax(self->lookahead * fabs(errors->speed), self->least_lookahead);
    cmb_point target = cmb_waypoint_place(cmb_tracker_ahead(tracker, self->path, reach));

    /* The arc starts along the axle's course, and from no further off the path than is safe to return from.
     */
    cmb_pose axle = {0, cmb_guidance_offset(errors, reach), tracker->error.heading - errors->slip};
    axle = cmb_pose_compose(cmb_waypoint_pose(tracker->point), axle);
    cmb_point local = cmb_to_local(cmb_frame_of(axle), target);
    bool behind = (local.x < 0) != tracker->point.reverse;
    double distance = fmax(cmb_norm(local), 1e-3), sideways = behind ? copysign(distance, local.y) : local.y;
    self->steering->angle = cmb_guidance_steer(errors, self->vehicle, 2 * sideways / cmb_square(distance));
    return CMB_OK;
}

CMB_PLUGIN(pursuit, "control.pure_pursuit",
           "Steers on an arc to a point of the path ahead. It also reverses.",
           CMB_PARAMS(CMB_REAL(pursuit, lookahead, 0.8, 0.05, 10, "s", "to that point, at the present speed"),
                      CMB_REAL(pursuit, least_lookahead, 2.5, 0.1, 100, "m", "when slow")),
           CMB_INPUTS(CMB_PORT(pursuit, path, cmb_path), CMB_PORT(pursuit, ego, cmb_ego),
                      CMB_PORT(pursuit, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(pursuit, steering, cmb_steering)), .flags = CMB_TUNABLE, .step = step);
