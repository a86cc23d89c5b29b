/* A node written in Lua is a plugin whose callbacks call a table: see kernel/lua/lua_node.lua. */
#ifndef KERNEL_BINDING_LUA_NODE_H
#define KERNEL_BINDING_LUA_NODE_H

#include "objects.h"

cmb_plugin lua_node_plugin(lua_State *lua, int callbacks);

#endif
