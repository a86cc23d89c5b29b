/* Traces a NaN or an infinity back to the node that wrote it. Only a run that went wrong pays for this. */
#ifndef KERNEL_ENGINE_BLAME_H
#define KERNEL_ENGINE_BLAME_H

#include "graph.h"

/* If such a number reached a node that has failed, its failure then says from where. */
void blame_inputs(node *failed);

/* Warns of the first node in the tick that put one out. */
void blame_outputs(const run *self);

#endif
