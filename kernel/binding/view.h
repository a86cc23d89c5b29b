/* Messages for Lua to read. Lists count from 1, and named values are strings. */
#ifndef KERNEL_BINDING_VIEW_H
#define KERNEL_BINDING_VIEW_H

#include "objects.h"

void open_views(lua_State *lua);

/* A view is read in place and dies with the run's epoch; a copy is plain tables. */
void push_view(lua_State *lua, run *owner, const cmb_type *type, const void *message);
void push_copy(lua_State *lua, const cmb_type *type, const void *message);
const void *viewed_message(lua_State *lua, int index, const cmb_type **type);

#endif
