#include "whitening.h"

#include "features.h"

#include <camber/memory.h>
#include <math.h>

enum { POWER_ITERATIONS = 6, MOST_SAMPLES = 1000 };
enum {
    LEAST_PER_DIRECTION = 4
}; /* frames and features; with fewer, the directions are the places themselves */

static void add_scaled(float *restrict sum, const float *restrict vector, float factor, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum[i] += factor * vector[i];
}

/* Finds direction `k` by power iteration, and returns the spread along it. */
static float find_direction(whitening *self, size_t k, const float *frames, size_t count)
{
    const size_t size = self->size;
    float *direction = self->directions + k * size, *next = CMB_NEW(float, size), variance = 0;
    for (size_t frame = k; frame < count; frame += DAMPED_DIRECTIONS)
        add_scaled(direction, frames + frame * size, 1, size);
    for (int iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
        memset(next, 0, size * sizeof *next);
        for (size_t frame = 0; frame < count; frame += 1 + count / MOST_SAMPLES)
            add_scaled(next, frames + frame * size, similarity(frames + frame * size, direction, size), size);
        for (const float *found = self->directions; found < direction; found += size)
            add_scaled(next, found, -similarity(next, found, size), size);
        variance = normalise(next, size);
        memcpy(direction, next, size * sizeof *next);
    }
    free(next);
    return sqrtf(variance);
}

whitening whitening_of(const float *centred_frames, size_t count, size_t size)
{
    whitening self = {.size = size, .directions = CMB_NEW(float, DAMPED_DIRECTIONS *size)};
    if (count < LEAST_PER_DIRECTION * DAMPED_DIRECTIONS || size < LEAST_PER_DIRECTION * DAMPED_DIRECTIONS)
        return self;
    float spreads[DAMPED_DIRECTIONS];
    for (size_t k = 0; k < DAMPED_DIRECTIONS; k++)
        spreads[k] = find_direction(&self, k, centred_frames, count);
    const float level = spreads[DAMPED_DIRECTIONS - 1];
    for (size_t k = 0; k < DAMPED_DIRECTIONS; k++)
        self.removed[k] = level > 0 && spreads[k] > level ? 1 - level / spreads[k] : 0;
    return self;
}

void whiten(const whitening *self, float *features)
{
    for (size_t k = 0; k < DAMPED_DIRECTIONS; k++) {
        const float *direction = self->directions + k * self->size;
        add_scaled(features, direction, -self->removed[k] * similarity(features, direction, self->size),
                   self->size);
    }
    normalise(features, self->size);
}
