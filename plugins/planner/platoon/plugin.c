#include "manoeuvres.h"

#include <camber/memory.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_fleet *fleet;
    const cmb_radio_messages *heard;
    cmb_intents *intents;
    cmb_radio_messages *sent;
    acquaintance *known; /* by receiver, and then by sender */
    resolve *decided;
    size_t count;
} negotiators;

static void listen(negotiators *self)
{
    for (const cmb_radio_message *news = self->heard->items; news < self->heard->items + self->heard->count;
         news++) {
        if ((uint64_t)news->receiver >= self->count || (uint64_t)news->sender.id >= self->count ||
            (uint32_t)news->kind >= MESSAGE_KINDS)
            continue;
        acquaintance *sender = &self->known[(size_t)news->receiver * self->count + (size_t)news->sender.id];
        if (!sender->has[news->kind] || news->time > sender->last[news->kind].time)
            sender->last[news->kind] = *news;
        sender->has[news->kind] = true;
    }
}

static void decide(negotiators *self, size_t id, const cmb_host *host)
{
    const cmb_member *own = &self->fleet->items[id];
    outlook seen = {own, self->known + id * self->count, self->count, self->fleet->time,
                    self->fleet->lane_width};
    cmb_radio_message told = {CMB_ICLCM, .time = seen.time, .sender = own->body, .partner = CMB_NOBODY,
                              .lane = own->lane};
    cmb_intent intent = {.speed = own->cruise};
    double shift = self->decided[id].lane_shift;
    if (own->role == CMB_FOLLOWER || own->role == CMB_AMBULANCE) {
        merge_platoons(&seen, &self->decided[id], &intent, &told);
        make_way(&seen, &intent);
    }
    cross_junction(&seen, &self->decided[id], &intent, &told);
    if (self->decided[id].lane_shift != shift)
        cmb_note(host, "vehicle %zu merges", id);
    CMB_PUSH(self->intents->items, self->intents->count, intent);
    CMB_PUSH(self->sent->items, self->sent->count, told);
    if (own->role == CMB_ROADWORKS || own->role == CMB_AMBULANCE) {
        told.kind = CMB_DENM;
        told.cause = own->role == CMB_ROADWORKS ? CMB_ROADWORKS_AHEAD : CMB_EMERGENCY_VEHICLE;
        CMB_PUSH(self->sent->items, self->sent->count, told);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    negotiators *self = state;
    if (self->count != self->fleet->count) {
        self->count = self->fleet->count;
        CMB_RESERVE_ZEROED(self->known, self->count * self->count);
        CMB_RESERVE_ZEROED(self->decided, self->count);
    }
    if (self->heard && host->fresh(host, self->heard))
        listen(self);
    self->intents->count = self->sent->count = 0;
    for (size_t id = 0; id < self->count; id++)
        decide(self, id, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    negotiators *self = state;
    free(self->known);
    free(self->decided);
    if (self->sent) {
        free(self->intents->items);
        free(self->sent->items);
    }
}

CMB_PLUGIN(negotiators, "planner.platoon",
           "For each vehicle of a fleet, on what it hears itself: merging before roadworks, taking turns at "
           "a junction, and "
           "making way for an ambulance.",
           CMB_INPUTS(CMB_PORT(negotiators, fleet, cmb_fleet),
                      CMB_OPTIONAL(negotiators, heard, cmb_radio_messages)),
           CMB_OUTPUTS(CMB_PORT(negotiators, intents, cmb_intents),
                       CMB_PORT(negotiators, sent, cmb_radio_messages)),
           .step = step, .destroy = destroy);
