#include "track_memory.h"

#include <camber/memory.h>
#include <camber/reflect.h>

enum { FEWEST_SLOTS = 64, REMEMBERED_FRAMES = 5000 };

static size_t slot_for(const track_memory *self, int64_t id)
{
    size_t at = cmb_hash(CMB_HASH_START, &id, sizeof id) % self->slots;
    while (self->keys[at].frame && self->keys[at].id != id)
        at = (at + 1) % self->slots;
    return at;
}

static bool is_remembered(const track_memory *self, track_key key)
{
    return key.frame && self->frame - key.frame <= REMEMBERED_FRAMES;
}

static void make_room(track_memory *self, size_t size)
{
    track_memory old = *self;
    self->count = 0;
    for (size_t i = 0; i < old.slots; i++)
        self->count += is_remembered(self, old.keys[i]);
    self->slots = FEWEST_SLOTS + 4 * self->count;
    self->keys = CMB_NEW(track_key, self->slots);
    self->entries = cmb_alloc(self->slots, size);
    for (size_t i = 0; i < old.slots; i++) {
        if (!is_remembered(self, old.keys[i]))
            continue;
        size_t at = slot_for(self, old.keys[i].id);
        self->keys[at] = old.keys[i];
        memcpy(self->entries + at * size, old.entries + i * size, size);
    }
    track_memory_free(&old);
}

void *track_memory_recall(track_memory *self, int64_t id, double time, size_t size)
{
    self->frame += !self->frame || time != self->time;
    self->time = time;
    if (2 * self->count >= self->slots)
        make_room(self, size);
    size_t at = slot_for(self, id);
    self->count += !self->keys[at].frame;
    if (!is_remembered(self, self->keys[at]))
        memset(self->entries + at * size, 0, size);
    self->keys[at] = (track_key){id, self->frame};
    return self->entries + at * size;
}

void track_memory_free(track_memory *self)
{
    free(self->keys);
    free(self->entries);
    *self = (track_memory){0};
}
