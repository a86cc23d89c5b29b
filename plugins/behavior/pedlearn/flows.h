/* Movement flows: clusters of where and how people walked, each with what they did next. */
#ifndef PEDLEARN_FLOWS_H
#define PEDLEARN_FLOWS_H

#include "motion.h"

enum { SECTORS = 12 };

#define NO_FLOW ((size_t)-1)

typedef struct {
    cmb_point place, velocity; /* of its first member */
    double members;
    double counts[STEPS];
    cmb_point bends[STEPS]; /* m, the mean of how far its members then were from going straight on */
} flow;

/* Start it zeroed. */
typedef struct {
    flow *items;
    size_t count;
    struct {
        cmb_neighbours places;
        size_t *numbers;
    } sectors[SECTORS]; /* the clusters by their heading */
} flows;

/* Returns the cluster that a walker joins or founds; NO_FLOW once there are too many to found another. */
size_t flows_join(flows *self, cmb_point place, cmb_point velocity);

/* Where a member was, a number of strides from 0 later, from where going straight on would have led. */
void flows_learn(flows *self, size_t number, int step, cmb_point bend);

/* What the like clusters near a walker expect of them: their bend at each step, and how their velocity
 * differs from the walker's. Both shrink to zero where there are few. */
cmb_point flows_expect(const flows *self, cmb_point place, cmb_point velocity, cmb_point bends[STEPS]);

void flows_free(flows *self);

#endif
