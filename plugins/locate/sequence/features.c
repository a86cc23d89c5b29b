#include "features.h"

#include <camber/memory.h>
#include <math.h>

enum { LANES = 16 }; /* partial sums, which the compiler may keep in vectors */

bool is_blank(const float *features, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (features[i] != 0)
            return false;
    return true;
}

void mean_add(feature_mean *self, const float *features)
{
    self->mean = self->mean ? self->mean : CMB_NEW(float, self->size);
    if (is_blank(features, self->size))
        return;
    self->weight++;
    for (size_t i = 0; i < self->size; i++)
        self->mean[i] += (features[i] - self->mean[i]) / (float)self->weight;
}

void centre(const feature_mean *self, const float *features, float *centred)
{
    bool blank = is_blank(features, self->size);
    for (size_t i = 0; i < self->size; i++)
        centred[i] = blank ? 0 : features[i] - self->mean[i];
    normalise(centred, self->size);
}

float normalise(float *features, size_t size)
{
    float length = sqrtf(similarity(features, features, size));
    for (size_t i = 0; length > 0 && i < size; i++)
        features[i] /= length;
    return length;
}

float similarity(const float *a, const float *b, size_t size)
{
    float sums[LANES] = {0}, sum = 0;
    size_t whole = size - size % LANES;
    for (size_t i = 0; i < whole; i += LANES)
#pragma GCC unroll 16
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    for (size_t i = whole; i < size; i++)
        sum += a[i] * b[i];
    for (size_t lane = 0; lane < LANES; lane++)
        sum += sums[lane];
    return sum;
}
