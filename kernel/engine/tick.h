/* The tick: who runs when, and what they see. */
#ifndef KERNEL_ENGINE_TICK_H
#define KERNEL_ENGINE_TICK_H

#include "graph.h"

/* Both return the failure's status, and the node at fault. */
cmb_status run_ticks(run *self, uint64_t count, double until, node **culprit);
cmb_status run_finish(run *self, node **culprit);

#endif
