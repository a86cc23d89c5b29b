/* One round of planning, from the state that the vehicle is committed to. */
#ifndef PREDICTIVE_REPLAN_H
#define PREDICTIVE_REPLAN_H

#include "sampler.h"

typedef struct {
    double horizon, commit, correction;
    int samples;

    course course;
    cost_map costs;
    tree tree;
    cmb_network network;
    cmb_path reference; /* the best chain of lines at each tick */
    sample *kept;       /* its nodes */
    size_t kept_count;
    int samples_drawn, samples_to_solve;
} replanner;

/* The course must be laid. `plan` holds the last plan, or none, and gets the new one. */
void replan(replanner *self, const cmb_ego *ego, const cmb_predictions *predictions, uint64_t seed,
            cmb_path *plan);
void replanner_free(replanner *self);

#endif
