/* A binary heap that gives its cheapest item first. Start with zeros. */
#ifndef PARKING_QUEUE_H
#define PARKING_QUEUE_H

#include <camber/memory.h>

typedef struct {
    float cost;
    uint32_t item;
} queue_entry;

typedef struct {
    queue_entry *entries;
    size_t count;
} queue;

static inline void queue_push(queue *self, double cost, size_t item)
{
    queue_entry entry = {(float)cost, (uint32_t)item};
    size_t at = self->count++;
    CMB_RESERVE(self->entries, self->count);
    for (; at > 0 && self->entries[(at - 1) / 2].cost > entry.cost; at = (at - 1) / 2)
        self->entries[at] = self->entries[(at - 1) / 2];
    self->entries[at] = entry;
}

static inline queue_entry queue_pop(queue *self)
{
    queue_entry first = self->entries[0], last = self->entries[--self->count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < self->count; at = child) {
        child += child + 1 < self->count && self->entries[child + 1].cost < self->entries[child].cost;
        if (last.cost <= self->entries[child].cost)
            break;
        self->entries[at] = self->entries[child];
    }
    self->entries[at] = last;
    return first;
}

#endif
