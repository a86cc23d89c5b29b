/* Where people come into sight: a mixture of round Gaussians that follows the times. */
#ifndef PEDLEARN_ENTRIES_H
#define PEDLEARN_ENTRIES_H

#include <camber/geometry.h>

enum { MOST_ENTRIES = 32 };

typedef struct {
    double weight; /* people, fading */
    cmb_point place;
    double variance;    /* m^2, on each axis */
    cmb_point velocity; /* the mean with which they set out */
} entry;

/* Start it zeroed. */
typedef struct {
    entry items[MOST_ENTRIES];
    size_t count;
} entries;

void entries_learn(entries *self, cmb_point place, cmb_point velocity);

/* Of one who first appears at a place; zero far from all entries. */
cmb_point entries_velocity(const entries *self, cmb_point place);

#endif
