#include "tracker.h"

#include <camber/plugin.h>
#include <stdlib.h>

typedef struct {
    people_tracker tracker;
    const cmb_image_boxes *detections;
    cmb_image_boxes *people;
} node;

static cmb_status step(void *state, const cmb_host *host)
{
    node *self = state;
    self->tracker.seed = host->seed;
    tracker_step(&self->tracker, self->detections, self->people);
    host->metric(host, "people", (double)self->tracker.last_id);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const node *self = state;
    if (!self->tracker.births)
        cmb_warn(host, "no detection reached the `sure_score` of %g, so nobody was tracked",
                 self->tracker.sure_score);
    return CMB_OK;
}

static void destroy(void *state)
{
    node *self = state;
    tracker_free(&self->tracker);
    if (self->people)
        free(self->people->items);
}

CMB_PLUGIN(node, "fusion.people",
           "Tracks people's boxes through a video, by particle filters whose particles avoid each other.",
           CMB_PARAMS(CMB_REAL(node, tracker.sure_score, 0.9, -1e6, 1e6, "",
                               "from which a detection may start a track, or find a lost one again"),
                      CMB_REAL(node, tracker.memory, 2, 0, 60, "s", "for which a lost person keeps their id"),
                      CMB_FLAG(node, tracker.avoidance, true, "else particles keep their velocity")),
           CMB_INPUTS(CMB_PORT(node, detections, cmb_image_boxes)),
           CMB_OUTPUTS(CMB_PORT(node, people, cmb_image_boxes)),
           CMB_METRICS(CMB_METRIC("people", "", "how many ids were given")), .flags = CMB_TUNABLE,
           .step = step, .finish = finish, .destroy = destroy);
