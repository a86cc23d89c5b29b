/* The parts of the module `kernel.core` that only main.c needs. Each adds its functions to the table on
 * top of the stack. */
#ifndef KERNEL_BINDING_CORE_H
#define KERNEL_BINDING_CORE_H

#include "stack.h"

void open_budget(lua_State *lua);
void open_descriptors(lua_State *lua);
void open_process(lua_State *lua);
void open_run(lua_State *lua);
void open_system(lua_State *lua);

/* Lua's allocator, which holds a config to its budget. */
void *budget_allocate(void *unused, void *block, size_t old_size, size_t size);

#endif
