#include "danger.h"
#include "problp.h"

#include <camber/sketch.h>

typedef struct {
    local_planner world;
    problp planner;
    cmb_sketch *samples;
    double replans;
} node;

static cmb_status step(void *state, const cmb_host *host)
{
    node *self = state;
    cmb_sketch_clear(self->samples);
    if (!local_look(&self->world, CONCERN, host))
        return CMB_OK;
    self->planner.random = cmb_random_stream(host->seed, host->tick);
    problp_plan(&self->planner, &self->world, host->is_read(host, self->samples) ? self->samples : NULL);
    manoeuvre_to_path(&self->planner.driven, &self->world);
    host->metric(host, "safety", self->planner.safety);
    host->metric(host, "replans", self->replans += self->planner.has_replanned);
    return CMB_OK;
}

static void destroy(void *state)
{
    node *self = state;
    local_free(&self->world);
    if (self->samples)
        cmb_sketch_free(self->samples);
}

CMB_PLUGIN(
    node, "planner.problp",
    "Follows a route at a walking pace among predicted movers, by the best of many sampled trajectories.",
    CMB_PARAMS(
        CMB_INT(node, planner.samples, 200, 0, 1e5, "", "trajectories at each step"),
        CMB_REAL(node, planner.deviation, 100 * CMB_DEGREE, 0.05, 10, "rad",
                 "of the directions about that of the target"),
        CMB_REAL(node, planner.range, 5, 0.1, 100, "m", "within which obstacles make a direction rarer"),
        CMB_REAL(node, planner.cutoff, 0.3, 0.001, 1, "", "the chance from which a place is an obstacle"),
        CMB_REAL(node, planner.caution, 0.75, 0.01, 1, "", "the weight of safety against progress"),
        CMB_REAL(node, planner.least_safety, 0.7, 0, 1, "",
                 "below which a trajectory is driven only if none is safer")),
    CMB_INPUTS(LOCAL_INPUTS, LOCAL_PREDICTIONS), CMB_OUTPUTS(LOCAL_PATH, CMB_PORT(node, samples, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("safety", "", "of the trajectory being driven, from 0 to 1"),
                CMB_METRIC("replans", "", "how often another trajectory was taken")),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
