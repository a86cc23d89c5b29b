#include "reference.h"

#include <camber/memory.h>

enum { TWIN_CANDIDATES = 8 };

static void find_twins(reference_route *self, uint32_t frame, double same_place, size_t near)
{
    const float *own = reference_frame(self, frame);
    uint32_t found[TWIN_CANDIDATES];
    twin_frames *twins = &self->twins[frame];
    size_t count = hash_look_up(&self->hash, own, found, TWIN_CANDIDATES);
    for (size_t i = 0; i < count && twins->count < MOST_TWINS; i++)
        if ((found[i] > frame + near || frame > found[i] + near) &&
            similarity(own, reference_frame(self, found[i]), self->size) >= same_place)
            twins->frames[twins->count++] = found[i];
}

reference_route reference_of(float *raw, size_t count, size_t size, double same_place, size_t near)
{
    reference_route self = {size,           count,          raw,
                            {.size = size}, {.size = size}, .twins = CMB_NEW(twin_frames, count)};
    for (size_t frame = 0; frame < count; frame++)
        mean_add(&self.mean, raw + frame * size);
    for (size_t frame = 0; frame < count; frame++)
        centre(&self.mean, raw + frame * size, raw + frame * size);
    self.damping = whitening_of(raw, count, size);
    for (size_t frame = 0; frame < count; frame++) {
        whiten(&self.damping, raw + frame * size);
        hash_add(&self.hash, raw + frame * size);
    }
    for (uint32_t frame = 0; frame < count; frame++)
        find_twins(&self, frame, same_place, near);
    return self;
}

void reference_free(reference_route *self)
{
    free(self->features);
    free(self->mean.mean);
    hash_free(&self->hash);
    free(self->twins);
    free(self->damping.directions);
}
