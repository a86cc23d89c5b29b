/* The reference sequence, ready to be searched. */
#ifndef PLACE_REFERENCE_H
#define PLACE_REFERENCE_H

#include "features.h"
#include "hash.h"
#include "whitening.h"

enum { MOST_TWINS = 3 };

typedef struct {
    uint32_t frames[MOST_TWINS], count;
} twin_frames;

typedef struct {
    size_t size, count;
    float *features; /* centred and whitened */
    feature_mean mean;
    place_hash hash;
    twin_frames *twins; /* of each frame: those of other visits to its place */
    whitening damping;
} reference_route;

/* Takes `raw` over. Frames are twins from a similarity of `same_place` on, unless they lie within `near`
 * frames. */
reference_route reference_of(float *raw, size_t count, size_t size, double same_place, size_t near);
void reference_free(reference_route *self);

static inline const float *reference_frame(const reference_route *self, size_t frame)
{
    return self->features + frame * self->size;
}

#endif
