/* Runs and nodes as Lua objects, which callbacks find again by their addresses. */
#ifndef KERNEL_BINDING_OBJECTS_H
#define KERNEL_BINDING_OBJECTS_H

#include "kernel/engine/graph.h"
#include "stack.h"

#define RUN_CLASS "camber.run"
#define NODE_CLASS "camber.node"

void open_objects(lua_State *lua);
void object_class(lua_State *lua, const char *name, const luaL_Reg *methods);
void object_remember(lua_State *lua, int index);

/* With no field, the object itself. */
void object_push_field(lua_State *lua, const void *object, const char *field);

#endif
