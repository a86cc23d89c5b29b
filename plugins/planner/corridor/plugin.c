#include "../common/guide.h"

#include <camber/memory.h>
#include <camber/plugin.h>

typedef struct {
    double speed, slowing;
    const cmb_corridor *corridor;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_path *path;
    guide guide;
    double ceiling, time;
    char failure[256];
} planner;

static cmb_status step(void *state, const cmb_host *host)
{
    planner *self = state;
    if (self->corridor->count > 1) {
        guide_remember(&self->guide, self->corridor);
        self->ceiling =
            self->corridor->speed_limit > 0 ? fmin(self->speed, self->corridor->speed_limit) : self->speed;
    } else {
        self->ceiling = fmax(0, fmin(self->ceiling, self->ego->speed + self->slowing) -
                                    self->slowing * (host->time - self->time));
    }
    self->time = host->time;
    snprintf(self->failure, sizeof self->failure, "%s",
             self->corridor->failure ? self->corridor->failure : "");
    self->path->failure = self->failure;
    guide_lay(&self->guide, self->ego, self->vehicle, self->ceiling, self->path);
    if (!self->path->count && !*self->failure)
        self->path->failure =
            self->guide.centre.count > 1 ? "the corridor ends here" : "there is no corridor";
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    guide_free(&self->guide);
    free(self->path->points);
}

CMB_PLUGIN(planner, "planner.corridor",
           "A smooth path through a corridor, which stops before its end. With no corridor, it slows in the "
           "last one.",
           CMB_PARAMS(CMB_REAL(planner, speed, 13.9, 0.1, 100, "m/s",
                               "the most, beside the corridor's limit"),
                      CMB_REAL(planner, guide.smoothing, 0.6, 0, 5, "s",
                               "of driving, over which the centre line is smoothed"),
                      CMB_REAL(planner, guide.margin, 0.4, 0, 5, "m",
                               "that the body keeps from the sides, where there is room"),
                      CMB_REAL(planner, guide.braking, 2, 0.1, 15, "m/s^2", "for bends and the end"),
                      CMB_REAL(planner, slowing, 1.5, 0.1, 15, "m/s^2", "while there is no corridor")),
           CMB_INPUTS(CMB_PORT(planner, corridor, cmb_corridor), CMB_PORT(planner, ego, cmb_ego),
                      CMB_OPTIONAL(planner, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(planner, path, cmb_path)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);
