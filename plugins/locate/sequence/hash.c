#include "hash.h"

#include <camber/memory.h>
#include <math.h>

/* Of the way from a frame's least feature to its greatest. The paper's half suits sparse features; of dense
 * ones it makes a third 1, which is slow. */
#define ONE_LEVEL 0.7F

static float threshold_of(const float *features, size_t size)
{
    float least = INFINITY, greatest = -INFINITY;
    for (size_t i = 0; i < size; i++) {
        least = features[i] < least ? features[i] : least;
        greatest = features[i] > greatest ? features[i] : greatest;
    }
    return least < greatest ? least + ONE_LEVEL * (greatest - least) : INFINITY;
}

void hash_add(place_hash *self, const float *features)
{
    self->entries = self->entries ? self->entries : CMB_NEW(hash_entry, self->size);
    float threshold = threshold_of(features, self->size), ones = 0;
    for (size_t i = 0; i < self->size; i++) {
        if (features[i] < threshold)
            continue;
        CMB_PUSH(self->entries[i].frames, self->entries[i].count, (uint32_t)self->frame_count);
        ones++;
    }
    /* Else a frame with many ones would win every vote. */
    CMB_PUSH(self->weights, self->frame_count, ones > 0 ? 1 / sqrtf(ones) : 0);
}

size_t hash_look_up(place_hash *self, const float *features, uint32_t *frames, size_t most)
{
    if (most == 0 || self->frame_count == 0)
        return 0;
    uint32_t *votes = CMB_RESERVE_ZEROED(self->votes, self->frame_count);
    float threshold = threshold_of(features, self->size), *best = CMB_RESERVE(self->best, most), needed = 0;
    for (size_t i = 0; i < self->size; i++) {
        const hash_entry entry = self->entries[i];
        if (features[i] >= threshold)
            for (size_t k = 0; k < entry.count; k++)
                votes[entry.frames[k]]++;
    }
    size_t count = 0;
    for (uint32_t frame = 0; frame < self->frame_count; frame++) {
        float score = (float)votes[frame] * self->weights[frame];
        if (score <= needed)
            continue;
        size_t place = count < most ? count++ : most - 1;
        for (; place > 0 && best[place - 1] < score; place--)
            best[place] = best[place - 1], frames[place] = frames[place - 1];
        best[place] = score, frames[place] = frame;
        needed = count == most ? best[most - 1] : 0;
    }
    return count;
}

void hash_free(place_hash *self)
{
    for (size_t i = 0; self->entries && i < self->size; i++)
        free(self->entries[i].frames);
    free(self->entries);
    free(self->weights);
    free(self->votes);
    free(self->best);
}
