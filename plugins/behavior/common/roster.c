#include "roster.h"

#include <camber/memory.h>

static const double STANDING = 0.05; /* m/s, below which a person keeps their heading */

void *roster_recall(roster *self, int64_t id, double time, size_t size)
{
    size_t low = 0, high = self->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (self->entries[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == self->count || self->entries[low].id != id) {
        CMB_RESERVE(self->entries, self->count + 1);
        memmove(self->entries + low + 1, self->entries + low, (self->count++ - low) * sizeof *self->entries);
        self->entries[low] = (roster_entry){.id = id, .memory = cmb_alloc(1, size)};
    }
    self->entries[low].seen_at = time;
    return self->entries[low].memory;
}

void roster_forget(roster *self, double before)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (self->entries[i].seen_at < before)
            free(self->entries[i].memory);
        else
            self->entries[kept++] = self->entries[i];
    }
    self->count = kept;
}

void roster_free(roster *self)
{
    roster_forget(self, INFINITY);
    free(self->entries);
}

void future_extend(cmb_prediction *future, double time, cmb_point place)
{
    cmb_future_state last = future->states[future->count - 1];
    double speed = cmb_distance(cmb_place(last.pose), place) / (time - last.time);
    double yaw = speed > STANDING ? cmb_bearing(cmb_place(last.pose), place) : last.pose.yaw;
    CMB_PUSH(future->states, future->count, (cmb_future_state){time, {place.x, place.y, yaw}, speed});
}
