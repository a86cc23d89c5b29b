#include <camber/corridor.h>
#include <camber/memory.h>
#include <camber/msg/lanes.h>
#include <camber/plugin.h>

typedef struct {
    double margin;
    const cmb_lanes *lanes;
    cmb_corridor *corridor;
} selector;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    selector *self = state;
    cmb_corridor *corridor = self->corridor;
    const cmb_lane *lane = self->lanes->ego_lane < 0 ? NULL : &self->lanes->items[self->lanes->ego_lane];
    corridor->count = 0;
    corridor->probability = lane ? lane->confidence : 0;
    corridor->failure = lane ? "" : "the vehicle is in no lane";
    for (size_t i = 1; lane && i < lane->count; i++) {
        cmb_lane_point from = lane->points[i - 1], to = lane->points[i];
        cmb_frame frame = cmb_frame_of((cmb_pose){from.x, from.y, atan2(to.y - from.y, to.x - from.x)});
        double half = from.width / 2 - self->margin;
        CMB_PUSH(corridor->gates, corridor->count,
                 (cmb_gate){cmb_to_world(frame, cmb_xy(0, half)), cmb_to_world(frame, cmb_xy(0, -half))});
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((selector *)state)->corridor->gates);
}

CMB_PLUGIN(selector, "corridor.example", "The vehicle's own lane.",
           CMB_PARAMS(CMB_REAL(selector, margin, 0.25, 0, 1, "m", "inside each edge")),
           CMB_INPUTS(CMB_PORT(selector, lanes, cmb_lanes)),
           CMB_OUTPUTS(CMB_PORT(selector, corridor, cmb_corridor)), .step = step, .destroy = destroy);
