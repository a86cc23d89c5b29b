/* Small helpers for Lua's stack. */
#ifndef KERNEL_BINDING_STACK_H
#define KERNEL_BINDING_STACK_H

#include <camber/type.h>
#include <lauxlib.h>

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
