/* The lanes that the road's shape suggests, as a projection into the space. They are only expected, so they
 * yield to lanes that were driven, and they fade unless each new look at the road confirms them. */
#ifndef EXPECTED_H
#define EXPECTED_H

#include "tracer.h"
#include "window.h"

void project_streets(window *frame, tracer *streets, const cmb_grid *road, cmb_pose ego, double range);

#endif
