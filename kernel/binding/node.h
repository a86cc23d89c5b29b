/* The methods by which kernel/lua wires and inspects a node. Ports are numbered from 1. */
#ifndef KERNEL_BINDING_NODE_H
#define KERNEL_BINDING_NODE_H

#include "objects.h"

void open_nodes(lua_State *lua);

/* The node is left on the stack. */
node *node_push_new(lua_State *lua, int run_index, const char *name, const cmb_plugin *plugin);
int node_push_failure(lua_State *lua, const node *self, cmb_status status);
void node_set_params(lua_State *lua, node *self, int values);

#endif
