#include "tracker.h"

#include <camber/memory.h>
#include <camber/plugin.h>

typedef struct {
    tracker method;
    bool stand_in;
    const cmb_detections *boxes;
    const cmb_objects *given;
    cmb_objects *objects;
    bool is_relieved, has_warned;
} tracks;

static cmb_status configure(void *state, const cmb_host *host)
{
    tracks *self = state;
    if (self->stand_in)
        host->add_input(host, "given", &cmb_objects_type, CMB_PORT_OPTIONAL, &self->given);
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    const tracks *self = state;
    return self->stand_in || host->wired(host, &self->boxes)
               ? CMB_OK
               : cmb_refuse(host, "no node of its `from` gives camber.detections/1");
}

static cmb_status pass_on(tracks *self, const cmb_host *host)
{
    if (!self->given || !host->fresh(host, self->given))
        return CMB_IDLE;
    cmb_object *items = CMB_RESERVE(self->objects->items, self->given->count);
    for (size_t i = 0; i < self->given->count; i++)
        items[i] = self->given->items[i];
    *self->objects = (cmb_objects){self->given->time, items, self->given->count};
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    tracks *self = state;
    self->is_relieved |= self->given && self->given->count;
    if (self->is_relieved || !self->boxes)
        return pass_on(self, host);
    if (!host->fresh(host, self->boxes))
        return CMB_IDLE;
    tracker_step(&self->method, self->boxes, self->objects);
    if (self->method.unsound_count && !self->has_warned)
        cmb_warn(host, "at %.1f s: boxes with an unknown class or a number that is not finite are left out",
                 host->time);
    self->has_warned |= self->method.unsound_count > 0;
    host->metric(host, "tracks", (double)self->objects->count);
    return CMB_OK;
}

static void destroy(void *state)
{
    tracks *self = state;
    tracker_free(&self->method);
    free(self->objects->items);
}

CMB_PLUGIN(
    tracks, "fusion.tracks", "Follows any detector's boxes from frame to frame. What stands has the speed 0.",
    CMB_PARAMS(
        CMB_REAL(tracks, method.settings.even_score, 3, -1000, 1000, "",
                 "the score of a box that is as likely false as true; scores that all lie in 0 to 1 are "
                 "probabilities instead"),
        CMB_REAL(tracks, method.settings.confirmation, 2.5, 0, 1000, "",
                 "the evidence from which a track shows"),
        CMB_REAL(tracks, method.settings.fading, 0.85, 0, 1, "",
                 "the share of its evidence that lasts a frame"),
        CMB_REAL(tracks, method.settings.miss_cost, 0.5, 0, 100, "",
                 "the evidence that a frame with no box takes"),
        CMB_REAL(tracks, method.settings.motion_bonus, 1.5, 0, 100, "",
                 "the evidence that each box adds once its track has moved"),
        CMB_REAL(tracks, method.settings.coasting, 0.55, 0, 60, "s", "for which an unseen track still shows"),
        CMB_REAL(tracks, method.settings.patience, 2, 0, 60, "s", "for which it can be found again"),
        CMB_FLAG(tracks, stand_in, false,
                 "adds the input `given`, of objects, and passes that on from its first object onwards")),
    CMB_INPUTS(CMB_OPTIONAL(tracks, boxes, cmb_detections)),
    CMB_OUTPUTS(CMB_PORT(tracks, objects, cmb_objects)), CMB_METRICS(CMB_METRIC("tracks", "", "that show")),
    .configure = configure, .start = start, .step = step, .destroy = destroy);
