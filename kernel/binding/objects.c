#include "objects.h"

static const char OBJECTS[] = "camber.objects";

void object_remember(lua_State *lua, int index)
{
    index = lua_absindex(lua, index);
    lua_getfield(lua, LUA_REGISTRYINDEX, OBJECTS);
    lua_pushvalue(lua, index);
    lua_rawsetp(lua, -2, lua_touserdata(lua, index));
    lua_pop(lua, 1);
}

void object_push_field(lua_State *lua, const void *object, const char *field)
{
    int top = lua_gettop(lua);
    luaL_checkstack(lua, LUA_MINSTACK, NULL);
    lua_getfield(lua, LUA_REGISTRYINDEX, OBJECTS);
    lua_rawgetp(lua, -1, object);
    if (field) {
        lua_getiuservalue(lua, -1, 1);
        lua_getfield(lua, -1, field);
    }
    lua_copy(lua, -1, top + 1);
    lua_settop(lua, top + 1);
}

void object_class(lua_State *lua, const char *name, const luaL_Reg *methods)
{
    luaL_newmetatable(lua, name);
    luaL_setfuncs(lua, methods, 0);
    lua_pushvalue(lua, -1);
    lua_setfield(lua, -2, "__index");
    lua_pop(lua, 1);
}

void open_objects(lua_State *lua)
{
    lua_newtable(lua);
    set_text(lua, "__mode", "v");
    lua_pushvalue(lua, -1);
    lua_setmetatable(lua, -2);
    lua_setfield(lua, LUA_REGISTRYINDEX, OBJECTS);
}
