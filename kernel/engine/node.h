/* A node's life. */
#ifndef KERNEL_ENGINE_NODE_H
#define KERNEL_ENGINE_NODE_H

#include "graph.h"

/* With the descriptor's ports, and ready to be configured. */
void node_init(node *self, run *owner, const char *name, const cmb_plugin *plugin);
cmb_status node_call(node *self, cmb_callback *callback);
void node_destroy(node *self);

#endif
