/* Features that are centred and of length 1, so that a dot product is their similarity. */
#ifndef PLACE_FEATURES_H
#define PLACE_FEATURES_H

#include <stdbool.h>
#include <stddef.h>

/* Start it zeroed, but for `size`. */
typedef struct {
    size_t size; /* of a frame's features */
    float *mean;
    double weight; /* frames that the mean stands for */
} feature_mean;

bool is_blank(const float *features, size_t size);

/* Leaves blank frames out. */
void mean_add(feature_mean *self, const float *features);

/* What all frames of a pass share, such as the sky or the season, says nothing of the place. A blank frame
 * stays 0. */
void centre(const feature_mean *self, const float *features, float *centred);

/* Returns the length that they had. */
float normalise(float *features, size_t size);
float similarity(const float *a, const float *b, size_t size);

#endif
