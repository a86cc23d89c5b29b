#include "search.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    double same_place;
    const cmb_appearance *reference, *query;
    const cmb_ego *reference_ego;
    cmb_frame_match *match;
    cmb_ego *ego;
    place_search search;
    float *gathered; /* until the first query */
    cmb_ego *egos;
    size_t size, frames, ego_count, matched;
} sequence;

static cmb_status check_size(sequence *self, const cmb_appearance *frame, const cmb_host *host)
{
    self->size = self->size ? self->size : frame->count;
    if (frame->count == 0 || frame->count != self->size)
        return cmb_refuse(host, "a frame has %zu features, and the first had %zu", frame->count, self->size);
    return CMB_OK;
}

static cmb_status gather(sequence *self, const cmb_host *host)
{
    if (self->search.queries)
        return cmb_refuse(host, "a reference frame came after the first query");
    cmb_status status = check_size(self, self->reference, host);
    if (status != CMB_OK)
        return status;
    CMB_RESERVE(self->gathered, (self->frames + 1) * self->size);
    memcpy(self->gathered + self->frames++ * self->size, self->reference->values, self->size * sizeof(float));
    if (self->reference_ego)
        CMB_PUSH(self->egos, self->ego_count, *self->reference_ego);
    return CMB_IDLE;
}

static cmb_status step(void *state, const cmb_host *host)
{
    sequence *self = state;
    place_search *search = &self->search;
    if (host->fresh(host, self->reference))
        return gather(self, host);
    if (!host->fresh(host, self->query))
        return CMB_IDLE;
    cmb_status status = check_size(self, self->query, host);
    if (status != CMB_OK)
        return status;
    if (self->gathered)
        search->reference = reference_of(self->gathered, self->frames, self->size, self->same_place,
                                         2 * (size_t)search->fan_out);
    self->gathered = NULL;
    *self->match = search_next(search, self->query->values);
    self->matched += self->match->recognised;

    if (self->match->recognised && self->ego_count == self->frames) {
        *self->ego = self->egos[self->match->reference];
        self->ego->time = host->time;
    } else {
        host->withhold(host, self->ego);
    }
    host->metric(host, "matched", (double)self->matched);
    host->metric(host, "look_ups", (double)search->look_ups);
    host->metric(host, "compared",
                 100 * (double)search->comparisons / (double)(search->queries * self->frames));
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const sequence *self = state;
    if (self->search.queries && !self->matched)
        cmb_warn(host, "none of the %zu queries shows a place of the reference", self->search.queries);
    return CMB_OK;
}

static void destroy(void *state)
{
    sequence *self = state;
    search_free(&self->search);
    free(self->gathered);
    free(self->egos);
}

CMB_PLUGIN(
    sequence, "locate.sequence",
    "Matches each picture to a reference pass that came before, and finds the route again by hashing. With "
    "the reference's ego, it gives that of the matched frame.",
    CMB_PARAMS(
        CMB_INT(sequence, search.fan_out, 3, 1, 100, "frames",
                "the furthest that one query moves along the reference"),
        CMB_INT(sequence, search.paths, 10, 1, 1000, "", "that are followed at once"),
        CMB_INT(sequence, search.candidates, 30, 1, 10000, "frames", "of a look-up"),
        CMB_REAL(
            sequence, search.hidden_below, 2.5, 0, 100, "",
            "the similarity below which a node speaks against its path, in standard deviations of chance"),
        CMB_REAL(sequence, same_place, 0.7, 0, 2, "",
                 "the similarity from which two reference frames are joined; 2 for never")),
    CMB_INPUTS(CMB_PORT(sequence, reference, cmb_appearance), CMB_OPTIONAL(sequence, query, cmb_appearance),
               CMB_OPTIONAL(sequence, reference_ego, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(sequence, match, cmb_frame_match), CMB_PORT(sequence, ego, cmb_ego)),
    CMB_METRICS(CMB_METRIC("matched", "", "queries that were recognised"),
                CMB_METRIC("look_ups", "", "in the hash"),
                CMB_METRIC("compared", "%", "of all pairs of a query and a reference frame")),
    .step = step, .finish = finish, .destroy = destroy);
