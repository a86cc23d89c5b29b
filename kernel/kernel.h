/* The kernel's services around a run, and what each file gives to Lua. */
#ifndef KERNEL_KERNEL_H
#define KERNEL_KERNEL_H

#include "graph.h"

#include <camber/error.h>
#include <signal.h>

/* Each adds its functions to the module `kernel.core`, which is on top of the stack. */
void open_budget(lua_State *lua);
void open_loader(lua_State *lua);
void open_process(lua_State *lua);
void open_run(lua_State *lua);
void open_system(lua_State *lua);
void open_views(lua_State *lua);

/* Made by the build from kernel/lua. */
typedef struct {
    const char *name;
    const unsigned char *source;
    size_t size;
} embedded_module;
extern const embedded_module embedded_modules[];

/* budget.c */
void *budget_allocate(void *unused, void *block, size_t old_size, size_t size);

/* view.c. A view is read in place and dies with the run's epoch; a copy is plain tables. */
void push_view(lua_State *lua, run *owner, const cmb_type *type, const void *message);
void push_copy(lua_State *lua, const cmb_type *type, const void *message);
const void *viewed_message(lua_State *lua, int index, const cmb_type **type);

/* convert.c. Both raise Lua errors. */
void write_message(lua_State *lua, int index, const cmb_type *type, void *message, const char *name,
                   arena *values);
const cmb_value *value_from_tree(lua_State *lua, int index, arena *owner);

/* files.c: outputs get their names together, when their owner commits. */
bool make_folders(const char *path, cmb_error *error);
FILE *file_stage(const void *owner, const char *path, cmb_error *error);
bool file_close(FILE *file, cmb_error *error);
bool files_commit(const void *owner, cmb_error *error);
void files_discard(const void *owner);
void files_forget(void);     /* in a child process, as they are its parent's */
void files_unlink_all(void); /* safe in a signal handler */

/* signals.c */
extern const node *volatile active_node;
extern const char *volatile active_library;
extern volatile sig_atomic_t ticking, interrupted;
void signals_install(void);
void say(const char *text); /* on stderr; these two are safe in a signal handler */
void say_number(uint64_t number);
void *signals_give_stack(void); /* to the calling thread, which passes it to signals_take_stack */
void signals_take_stack(void *stack);

/* console.c */
extern cmb_log_level console_level;
void console_log(cmb_log_level level, const char *who, const char *text);
void console_progress(const char *who, double share);
void console_clear(void);

/* pattern.c: 1, 0, or -1 with the cause. */
int pattern_matches(const char *pattern, const char *text, cmb_error *error);

/* Setters for the table on top of the stack. */
static inline void set_text(lua_State *lua, const char *key, const char *text)
{
    lua_pushstring(lua, text);
    lua_setfield(lua, -2, key);
}

static inline void set_number(lua_State *lua, const char *key, double number)
{
    lua_pushnumber(lua, number);
    lua_setfield(lua, -2, key);
}

static inline void set_integer(lua_State *lua, const char *key, uint64_t integer)
{
    lua_pushinteger(lua, (lua_Integer)integer);
    lua_setfield(lua, -2, key);
}

static inline void set_flag(lua_State *lua, const char *key, bool flag)
{
    lua_pushboolean(lua, flag);
    lua_setfield(lua, -2, key);
}

static inline void set_handle(lua_State *lua, const char *key, const void *handle)
{
    if (!handle)
        return;
    lua_pushlightuserdata(lua, (void *)handle);
    lua_setfield(lua, -2, key);
}

/* Pops a value onto the end of the list below it. */
static inline void append(lua_State *lua)
{
    lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
}

/* The text of a field, which the table keeps alive, or NULL. */
static inline const char *text_field(lua_State *lua, int index, const char *key)
{
    const char *text = lua_getfield(lua, index, key) == LUA_TSTRING ? lua_tostring(lua, -1) : NULL;
    lua_pop(lua, 1);
    return text;
}

static inline double number_field(lua_State *lua, int index, const char *key)
{
    lua_getfield(lua, index, key);
    double number = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
    return number;
}

static inline int push_failure(lua_State *lua, const char *text)
{
    lua_pushnil(lua);
    lua_pushstring(lua, text);
    return 2;
}

#endif
