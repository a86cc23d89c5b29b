#include <camber/geometry.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    double speed;
    const cmb_ego *ego;
    const cmb_goal *goal;
    cmb_drive *drive;
} parker;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    parker *self = state;
    cmb_pose goal = cmb_pose_relative(self->ego->pose, self->goal->pose);
    if (fabs(goal.y) > 0.05)
        *self->drive = (cmb_drive){.state = CMB_GAVE_UP, .failure = "the goal is not in line"};
    else if (fabs(goal.x) < 0.005)
        *self->drive = (cmb_drive){.state = CMB_ARRIVED};
    else
        *self->drive = (cmb_drive){.speed = cmb_clamp(goal.x / 2, -self->speed, self->speed)};
    return CMB_OK;
}

CMB_PLUGIN(parker, "parking.example", "Rolls to a goal that lies straight ahead or behind.",
           CMB_PARAMS(CMB_REAL(parker, speed, 1, 0.1, 3, "m/s", "the most")),
           CMB_INPUTS(CMB_PORT(parker, ego, cmb_ego), CMB_PORT(parker, goal, cmb_goal)),
           CMB_OUTPUTS(CMB_PORT(parker, drive, cmb_drive)), .step = step);
