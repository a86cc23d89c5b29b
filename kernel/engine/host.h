/* The services that a plugin gets; <camber/host.h> says what each does. */
#ifndef KERNEL_ENGINE_HOST_H
#define KERNEL_ENGINE_HOST_H

#include "graph.h"

void host_init(node *self, const char *name);

#endif
