#include <camber/corridor.h>
#include <camber/memory.h>
#include <camber/path.h>
#include <camber/plugin.h>

typedef struct {
    double speed;
    const cmb_corridor *corridor;
    cmb_path *path;
    cmb_point *centres;
} planner;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    planner *self = state;
    size_t count = 0;
    for (size_t i = 0; i < self->corridor->count; i += 2)
        CMB_PUSH(self->centres, count, cmb_gate_centre(self->corridor->gates[i]));
    bool found = cmb_path_through(self->path, self->centres, count, false, 1, self->speed);
    self->path->failure = found ? "" : "there is no corridor";
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    free(self->centres);
    free(self->path->points);
}

CMB_PLUGIN(planner, "planner.example", "Follows the middle of the corridor.",
           CMB_PARAMS(CMB_REAL(planner, speed, 7, 0, 50, "m/s", "the most")),
           CMB_INPUTS(CMB_PORT(planner, corridor, cmb_corridor)),
           CMB_OUTPUTS(CMB_PORT(planner, path, cmb_path)), .step = step, .destroy = destroy);
