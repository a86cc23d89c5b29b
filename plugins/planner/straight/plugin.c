/* The baseline of D'Arcy, Fazli and Simon (2017). */
#include "../common/crowd/manoeuvre.h"

static cmb_status step(void *state, const cmb_host *host)
{
    local_planner *self = state;
    if (!local_look(self, 0, host))
        return CMB_OK;
    manoeuvre ahead;
    manoeuvre_start(&ahead, self);
    manoeuvre_extend(&ahead, self, (move){0, self->cruise}, STATES);
    manoeuvre_to_path(&ahead, self);
    return CMB_OK;
}

static void destroy(void *state)
{
    local_free(state);
}

CMB_PLUGIN(local_planner, "planner.straight",
           "Heads straight for the route's next point, and avoids nothing by itself: a baseline.",
           CMB_INPUTS(LOCAL_INPUTS), CMB_OUTPUTS(LOCAL_PATH), .step = step, .destroy = destroy);
