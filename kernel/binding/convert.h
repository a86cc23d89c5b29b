/* From Lua to C: tables into messages, and trees of kernel/lua/values.lua into cmb_values. */
#ifndef KERNEL_BINDING_CONVERT_H
#define KERNEL_BINDING_CONVERT_H

#include "objects.h"

/* Both raise Lua errors. */
void write_message(lua_State *lua, int index, const cmb_type *type, void *message, const char *name,
                   arena *values);
const cmb_value *value_from_tree(lua_State *lua, int index, arena *owner);

#endif
