/* The chain of states and their factors, solved in a window of the newest or as a whole. */
#ifndef SMOOTHER_H
#define SMOOTHER_H

#include "anchor.h"

typedef struct {
    double time;
    cmb_pose3 pose;
    cmb_constraint3 *factors; /* on it, from the world or from the state before */
    size_t factor_count;
} pose_state;

/* Start it zeroed, but for its first two members. */
typedef struct {
    size_t window;
    bool keeps_all; /* factors outlive the window, for smoother_solve_all */
    pose_state *states;
    size_t count, first; /* in the window */
    anchor world;
    cmb_constraint3 prior; /* all that the states before the window tell of its first */
    cmb_pose3_graph graph;
} smoother;

void smoother_add_state(smoother *self, double time, cmb_pose3 pose);
void smoother_add_step(smoother *self, size_t state, cmb_constraint3 factor);
void smoother_add_fix(smoother *self, size_t state, cmb_constraint3 factor);

/* False if the equations are singular. */
bool smoother_solve_window(smoother *self);
bool smoother_solve_all(smoother *self);

/* In the fixes' world, as far as that is known. */
cmb_pose3 smoother_pose(const smoother *self, size_t state);
void smoother_free(smoother *self);

#endif
