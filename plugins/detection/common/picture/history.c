#include "history.h"

#include <camber/memory.h>

void history_add(history *self, const cmb_features *features, const cmb_rigid *vehicle, size_t length)
{
    self->count += self->count < length;
    past_frame reused = self->frames[self->count - 1];
    memmove(self->frames + 1, self->frames, (self->count - 1) * sizeof reused);
    past_frame *now = self->frames;
    *now = (past_frame){features->time, CMB_RESERVE(reused.items, features->count),
                        CMB_RESERVE(reused.lines, features->count), .count = features->count};
    for (size_t i = 0; i < now->count; i++) {
        const cmb_feature *it = &features->items[i];
        cmb_sightline line = cmb_sightline_of(&features->lenses[it->lens], cmb_xy(it->u, it->v));
        now->items[i] = *it;
        now->lines[i] = cmb_sightline_placed(vehicle, &line);
    }
    for (size_t i = 0; i < self->count; i++)
        self->frames[i].cursor = 0;
}

bool history_next(history *self, trail *point)
{
    const past_frame *now = self->frames;
    if (now->cursor == now->count)
        return false;
    int64_t id = now->items[now->cursor].id;
    point->count = 0;
    for (past_frame *then = self->frames; then < self->frames + self->count; then++) {
        while (then->cursor < then->count && then->items[then->cursor].id < id)
            then->cursor++;
        size_t first = then->cursor;
        while (then->cursor < then->count && then->items[then->cursor].id == id)
            then->cursor++;
        if (then->cursor == first)
            break;
        point->at[point->count++] =
            (glimpse){now->time - then->time, then->items + first, then->lines + first, then->cursor - first};
    }
    return true;
}

void history_free(history *self)
{
    for (size_t i = 0; i < MOST_FRAMES; i++) {
        free(self->frames[i].items);
        free(self->frames[i].lines);
    }
}
