#include "convert.h"
#include "view.h"
#include <camber/reflect.h>

static void fill_value(lua_State *lua, cmb_value *value, arena *owner);

static const cmb_value *value_list(lua_State *lua, const char *part, size_t *count, arena *owner)
{
    *count = lua_getfield(lua, -1, part) == LUA_TTABLE ? lua_rawlen(lua, -1) : 0;
    cmb_value *list = *count ? arena_keep(owner, CMB_NEW(cmb_value, *count)) : NULL;
    for (size_t i = 0; i < *count; i++) {
        lua_rawgeti(lua, -1, (lua_Integer)i + 1);
        fill_value(lua, &list[i], owner);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
    return list;
}

static void fill_value(lua_State *lua, cmb_value *value, arena *owner)
{
    luaL_checkstack(lua, 4, NULL);
    value->kind = (cmb_value_kind)number_field(lua, -1, "kind");
    value->line = (int)number_field(lua, -1, "line");
    value->file = arena_text(owner, text_field(lua, -1, "file"));
    value->key = arena_text(owner, text_field(lua, -1, "key"));
    value->number = number_field(lua, -1, "number");
    value->text = arena_text(owner, text_field(lua, -1, "text"));
    value->items = value_list(lua, "items", &value->count, owner);
    value->members = value_list(lua, "members", &value->member_count, owner);
}

const cmb_value *value_from_tree(lua_State *lua, int index, arena *owner)
{
    cmb_value *value = arena_keep(owner, CMB_NEW(cmb_value, 1));
    lua_pushvalue(lua, index);
    fill_value(lua, value, owner);
    lua_pop(lua, 1);
    return value;
}

/* Below, the Lua value is on top of the stack, and nil means zero. */

static void refuse(lua_State *lua, const char *owner, const cmb_field *field, const char *wanted)
{
    const char *given = lua_isstring(lua, -1) ? lua_tostring(lua, -1) : luaL_typename(lua, -1);
    lua_pushfstring(lua, "%s.%s must be %s, not %s", owner, field->name, wanted, given);
    lua_error(lua);
}

static void write_integer(lua_State *lua, const char *owner, const cmb_field *field, void *element)
{
    int exact = lua_isnil(lua, -1);
    lua_Integer integer = lua_type(lua, -1) == LUA_TNUMBER ? lua_tointegerx(lua, -1, &exact) : 0;
    if (field->choices && lua_type(lua, -1) == LUA_TSTRING) {
        integer = cmb_choice_index(field->choices, lua_tostring(lua, -1));
        exact = integer >= 0;
    }
    size_t size = cmb_field_stride(field), length;
    if (size == 1)
        *(uint8_t *)element = (uint8_t)integer;
    else if (size == 2)
        *(uint16_t *)element = (uint16_t)integer;
    else if (size == 4)
        *(uint32_t *)element = (uint32_t)integer;
    else
        *(int64_t *)element = integer;
    if (field->choices && !(exact && cmb_choice_name(field->choices, (int)integer, &length)))
        refuse(lua, owner, field, field->choices);
    if (!exact || (size < 8 && cmb_number_at(field->kind, element) != (double)integer))
        refuse(lua, owner, field, "a whole number that fits it");
}

static void write_text(lua_State *lua, char **text)
{
    size_t length = 0;
    const char *given = lua_isnil(lua, -1) ? "" : lua_tolstring(lua, -1, &length);
    memcpy(CMB_RESERVE(*text, length + 1), given, length + 1);
}

static const cmb_value *make_value(lua_State *lua, const char *name, arena *values)
{
    lua_getfield(lua, LUA_REGISTRYINDEX, LUA_LOADED_TABLE);
    lua_getfield(lua, -1, "kernel.values");
    lua_getfield(lua, -1, "argument");
    lua_pushvalue(lua, -4);
    lua_pushstring(lua, name);
    lua_call(lua, 2, 1);
    const cmb_value *value = value_from_tree(lua, -1, values);
    lua_pop(lua, 3);
    return value;
}

static void write_element(lua_State *lua, const char *owner, const cmb_field *field, void *element,
                          arena *values)
{
    int given = lua_type(lua, -1);
    bool real = field->kind == CMB_KIND_F32 || field->kind == CMB_KIND_F64;
    int wanted = real ? LUA_TNUMBER : field->kind == CMB_KIND_BOOL ? LUA_TBOOLEAN : LUA_TSTRING;
    if (field->kind == CMB_KIND_STRUCT)
        write_message(lua, -1, field->type, element, field->name, values);
    else if (field->kind == CMB_KIND_VALUE)
        *(const cmb_value **)element =
            values && given != LUA_TNIL ? make_value(lua, field->name, values) : NULL;
    else if (field->kind > CMB_KIND_BOOL && field->kind < CMB_KIND_F32)
        write_integer(lua, owner, field, element);
    else if (given != LUA_TNIL && given != wanted)
        refuse(lua, owner, field, real ? "a number" : wanted == LUA_TSTRING ? "a text" : "true or false");
    else if (field->kind == CMB_KIND_STRING)
        write_text(lua, element);
    else if (field->kind == CMB_KIND_BOOL)
        *(bool *)element = lua_toboolean(lua, -1);
    else if (field->kind == CMB_KIND_F32)
        *(float *)element = (float)lua_tonumber(lua, -1);
    else
        *(double *)element = lua_tonumber(lua, -1);
}

static void write_list(lua_State *lua, const char *owner, const cmb_field *field, void *message,
                       arena *values)
{
    bool absent = lua_isnil(lua, -1);
    if (!absent && !lua_istable(lua, -1) && !lua_isuserdata(lua, -1))
        refuse(lua, owner, field, "a list");
    size_t count = absent ? 0 : (size_t)luaL_len(lua, -1);
    cmb_elements all = cmb_field_resize(field, message, count);
    if (!absent && count != all.count)
        luaL_error(lua, "%s.%s must have %d items, not %d", owner, field->name, (int)all.count, (int)count);
    for (size_t i = 0; i < all.count; i++) {
        if (absent)
            lua_pushnil(lua);
        else
            lua_geti(lua, -1, (lua_Integer)i + 1);
        write_element(lua, owner, field, all.first + i * all.stride, values);
        lua_pop(lua, 1);
    }
}

static void check_keys(lua_State *lua, int index, const cmb_type *type, const char *name)
{
    for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1)) {
        bool known = lua_type(lua, -2) == LUA_TSTRING
                         ? cmb_field_named(type, lua_tostring(lua, -2)) != NULL
                         : (size_t)lua_tointeger(lua, -2) - 1 < type->field_count;
        if (!known)
            luaL_error(lua, "%s (%s) has no field '%s'", name, type->name, luaL_tolstring(lua, -2, NULL));
    }
}

/* Fields go by name or by place, as in { 40, 20 }. The message owns its arrays and strings. */
void write_message(lua_State *lua, int index, const cmb_type *type, void *message, const char *name,
                   arena *values)
{
    index = lua_absindex(lua, index);
    luaL_checkstack(lua, 8, NULL);
    const cmb_type *viewed_type = NULL;
    const void *viewed = viewed_message(lua, index, &viewed_type);
    if (viewed && cmb_type_is(viewed_type, type)) {
        if (viewed != message)
            cmb_message_copy(type, message, viewed);
        return;
    }
    bool absent = lua_isnil(lua, index);
    if (!absent && !lua_istable(lua, index))
        luaL_error(lua, "%s must be a %s, not a %s", name, type->name,
                   viewed ? viewed_type->name : luaL_typename(lua, index));
    if (!absent)
        check_keys(lua, index, type, name);
    for (size_t i = 0; i < type->field_count; i++) {
        const cmb_field *field = &type->fields[i];
        if (absent) {
            lua_pushnil(lua);
        } else if (lua_getfield(lua, index, field->name) == LUA_TNIL) {
            lua_pop(lua, 1);
            lua_rawgeti(lua, index, (lua_Integer)i + 1);
        }
        if (field->shape == CMB_SHAPE_SINGLE)
            write_element(lua, name, field, (char *)message + field->offset, values);
        else
            write_list(lua, name, field, message, values);
        lua_pop(lua, 1);
    }
}
