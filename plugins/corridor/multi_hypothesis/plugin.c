#include "inference.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    const char *goal, *side;
    double margin;
    const cmb_road_hypotheses *hypotheses;
    const cmb_vehicle *vehicle;
    cmb_corridor *corridor;
    inference inference;
} selector;

static cmb_status configure(void *state, const cmb_host *host)
{
    selector *self = state;
    if (!cmb_corridor_aim_parse(&self->inference.aim, self->goal, self->side))
        return cmb_refuse(host, "'goal' must be thru or exit, and 'side' right or left");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    selector *self = state;
    self->inference.aim.width = (self->vehicle ? self->vehicle->width : CMB_USUAL_WIDTH) + 2 * self->margin;
    infer_corridor(&self->inference, self->hypotheses, self->corridor);
    host->metric(host, "probability", self->corridor->probability);
    return CMB_OK;
}

static void destroy(void *state)
{
    selector *self = state;
    inference_free(&self->inference);
    free(self->corridor->gates);
}

CMB_PLUGIN(
    selector, "corridor.multi_hypothesis",
    "The drivable corridor that is likeliest to lie within the target lane, over all road hypotheses.",
    CMB_PARAMS(CMB_TEXT(selector, goal, "", "thru, as with none, or exit"),
               CMB_TEXT(selector, side, "", "which of several lanes or exits: right, as with none, or left"),
               CMB_REAL(selector, margin, 0.05, 0, 2, "m", "that a drivable corridor leaves on each side")),
    CMB_INPUTS(CMB_PORT(selector, hypotheses, cmb_road_hypotheses),
               CMB_OPTIONAL(selector, vehicle, cmb_vehicle)),
    CMB_OUTPUTS(CMB_PORT(selector, corridor, cmb_corridor)),
    CMB_METRICS(CMB_METRIC("probability", "", "that the corridor is acceptable")), .configure = configure,
    .step = step, .destroy = destroy);
