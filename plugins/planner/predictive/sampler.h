/* The slides' SampleFree: states near the last plan, along the route, at the goal, or anywhere reachable. */
#ifndef PREDICTIVE_SAMPLER_H
#define PREDICTIVE_SAMPLER_H

#include "tree.h"
#include <camber/route.h>

typedef struct {
    tree *tree;
    const cmb_network *network; /* with no lanes where there is no map */
    cmb_random random;
} sampler;

/* Goes on from a node to the horizon at its speed. */
void sampler_extend(sampler *self, size_t index);

/* Draws a sample and adds it, and from some carries on along the route. Returns the number of samples. */
int sampler_grow(sampler *self);

#endif
