#ifndef MARGINAL_H
#define MARGINAL_H

#include <camber/pose3_graph.h>

/* Turns a graph of two poses into a prior on the second, by the Schur complement. False if it is singular. */
bool marginalise_first(const cmb_pose3_graph *pair, cmb_constraint3 *prior);

#endif
