#include <camber/geometry.h>
#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    double width;
    const cmb_ego *ego;
    cmb_lanes *lanes;
    cmb_lane lane;
    cmb_lane_point points[10];
} finder;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    finder *self = state;
    for (size_t i = 0; i < CMB_COUNT(self->points); i++) {
        cmb_pose pose = cmb_pose_along_arc(self->ego->pose, 0, 3.0 * (double)i);
        self->points[i] = (cmb_lane_point){pose.x, pose.y, self->width};
    }
    self->lane = (cmb_lane){self->points, CMB_COUNT(self->points), .left = -1,
                            .right = -1,  .oncoming = -1,          .confidence = 0.5};
    *self->lanes = (cmb_lanes){&self->lane, 1, .ego_lane = 0};
    return CMB_OK;
}

CMB_PLUGIN(finder, "lane.example", "Supposes one lane, straight ahead.",
           CMB_PARAMS(CMB_REAL(finder, width, 3.5, 2, 6, "m", "of that lane")),
           CMB_INPUTS(CMB_PORT(finder, ego, cmb_ego)), CMB_OUTPUTS(CMB_PORT(finder, lanes, cmb_lanes)),
           .step = step);
