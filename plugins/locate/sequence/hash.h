/* Vysotska and Stachniss's hash of binarised features, equations (2) to (6). */
#ifndef PLACE_HASH_H
#define PLACE_HASH_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t *frames;
    size_t count;
} hash_entry;

/* Start it zeroed, but for `size`. */
typedef struct {
    size_t size, frame_count;
    hash_entry *entries; /* H: for each dimension, the frames that have a 1 there */
    float *weights;      /* of a vote for each frame */
    uint32_t *votes;
    float *best;
} place_hash;

void hash_add(place_hash *self, const float *features);

/* The frames with the most votes, best first. Returns how many. */
size_t hash_look_up(place_hash *self, const float *features, uint32_t *frames, size_t most);
void hash_free(place_hash *self);

#endif
