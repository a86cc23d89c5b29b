#include <camber/geometry.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    double speed, radius, duration;
    cmb_ego *ego;
} circler;

/* A node that has this callback owns the clock. */
static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const circler *self = state;
    *time = (double)host->tick / 10;
    return *time <= self->duration ? CMB_OK : CMB_END;
}

static cmb_status step(void *state, const cmb_host *host)
{
    circler *self = state;
    cmb_pose pose = cmb_pose_along_arc((cmb_pose){0}, 1 / self->radius, self->speed * host->time);
    *self->ego = (cmb_ego){host->time, pose, self->speed, .yaw_rate = self->speed / self->radius};
    return CMB_OK;
}

CMB_PLUGIN(circler, "source.example", "A vehicle that drives in a circle.",
           CMB_PARAMS(CMB_REAL(circler, speed, 10, 0, 50, "m/s", "of the vehicle"),
                      CMB_REAL(circler, radius, 30, 5, 1000, "m", "of the circle"),
                      CMB_REAL(circler, duration, 15, 0, 3600, "s", "of the drive")),
           CMB_OUTPUTS(CMB_PORT(circler, ego, cmb_ego)), .advance = advance, .step = step);
