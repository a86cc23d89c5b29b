/* The command: starts Lua with the kernel's modules and hands over to kernel/lua/cli.lua. */
#include "binding/core.h"
#include "binding/node.h"
#include "binding/view.h"
#include "engine/console.h"
#include "engine/signals.h"

#include <errno.h>
#include <lualib.h>

/* Made by the build from kernel/lua. */
typedef struct {
    const char *name;
    const unsigned char *source;
    size_t size;
} embedded_module;
extern const embedded_module embedded_modules[];

static int open_core(lua_State *lua)
{
    lua_newtable(lua);
    open_budget(lua);
    open_descriptors(lua);
    open_nodes(lua);
    open_objects(lua);
    open_process(lua);
    open_run(lua);
    open_system(lua);
    open_views(lua);
    return 1;
}

static int open_module(lua_State *lua)
{
    const embedded_module *module = lua_touserdata(lua, lua_upvalueindex(1));
    const char *chunk_name = lua_pushfstring(lua, "=%s", module->name);
    if (luaL_loadbufferx(lua, (const char *)module->source, module->size, chunk_name, "t") != LUA_OK)
        return lua_error(lua);
    lua_call(lua, 0, 1);
    return 1;
}

static int run_command(lua_State *lua)
{
    char **argument = lua_touserdata(lua, 1);
    luaL_openlibs(lua);
    luaL_requiref(lua, "kernel.core", open_core, false);
    luaL_getsubtable(lua, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    for (const embedded_module *module = embedded_modules; module->name; module++) {
        lua_pushlightuserdata(lua, (void *)module);
        lua_pushcclosure(lua, open_module, 1);
        lua_setfield(lua, -2, module->name);
    }
    lua_getglobal(lua, "require");
    lua_pushliteral(lua, "kernel.cli");
    lua_call(lua, 1, 1);
    lua_newtable(lua);
    while (*++argument) {
        lua_pushstring(lua, *argument);
        append(lua);
    }
    lua_call(lua, 1, 1);
    return 1;
}

int main(int argc, char **argv)
{
    (void)argc;
    void *stack = signals_give_stack();
    signals_install();
    lua_State *lua = lua_newstate(budget_allocate, NULL);
    lua_pushcfunction(lua, run_command);
    lua_pushlightuserdata(lua, argv);
    int status = 1;
    if (lua_pcall(lua, 1, 1, 0) == LUA_OK)
        status = (int)lua_tointeger(lua, -1);
    else
        console_log(CMB_LOG_ERROR, NULL, lua_isstring(lua, -1) ? lua_tostring(lua, -1) : "unknown");
    console_clear();
    lua_close(lua);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        console_log(CMB_LOG_ERROR, "the standard output cannot be written", strerror(errno));
        status = status ? status : 1;
    }
    signals_take_stack(stack);
    return status;
}
