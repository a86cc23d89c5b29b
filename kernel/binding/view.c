#include "view.h"
#include <camber/reflect.h>

static const char VIEW_CLASS[] = "camber.view";

/* Of a struct, or with a field, of that field's list. */
typedef struct {
    run *owner;
    uint64_t epoch;
    const cmb_type *type;
    const cmb_field *field;
    const void *message;
} view;

/* The view keeps the run alive, which is on top of the stack and which it replaces. */
static void wrap(lua_State *lua, view made)
{
    *(view *)lua_newuserdatauv(lua, sizeof made, 1) = made;
    luaL_setmetatable(lua, VIEW_CLASS);
    lua_insert(lua, -2);
    lua_setiuservalue(lua, -2, 1);
}

void push_view(lua_State *lua, run *owner, const cmb_type *type, const void *message)
{
    object_push_field(lua, owner, NULL);
    wrap(lua, (view){owner, owner->epoch, type, NULL, message});
}

static void push_scalar(lua_State *lua, const cmb_field *field, const void *element)
{
    size_t length = 0;
    const char *name =
        field->choices ? cmb_choice_name(field->choices, *(const int32_t *)element, &length) : NULL;
    if (name)
        lua_pushlstring(lua, name, length);
    else if (field->kind == CMB_KIND_STRING)
        lua_pushstring(lua, *(char *const *)element ? *(char *const *)element : "");
    else if (field->kind == CMB_KIND_BOOL)
        lua_pushboolean(lua, *(const bool *)element);
    else if (field->kind == CMB_KIND_I64 || field->kind == CMB_KIND_U64)
        lua_pushinteger(lua, *(const int64_t *)element);
    else if (field->kind < CMB_KIND_F32)
        lua_pushinteger(lua, (lua_Integer)cmb_number_at(field->kind, element));
    else
        lua_pushnumber(lua, cmb_number_at(field->kind, element));
}

static void copy_element(lua_State *lua, const cmb_field *field, const void *element)
{
    if (field->type)
        push_copy(lua, field->type, element);
    else
        push_scalar(lua, field, element);
}

void push_copy(lua_State *lua, const cmb_type *type, const void *message)
{
    luaL_checkstack(lua, 4, NULL);
    lua_createtable(lua, 0, (int)type->field_count);
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        cmb_elements all = cmb_field_elements(field, message);
        if (field->shape == CMB_SHAPE_SINGLE) {
            copy_element(lua, field, all.first);
        } else {
            lua_createtable(lua, (int)all.count, 0);
            for (size_t i = 0; i < all.count; i++) {
                copy_element(lua, field, all.first + i * all.stride);
                lua_rawseti(lua, -2, (lua_Integer)i + 1);
            }
        }
        lua_setfield(lua, -2, field->name);
    }
}

static const view *check_view(lua_State *lua, int index)
{
    const view *self = luaL_checkudata(lua, index, VIEW_CLASS);
    if (self->epoch != self->owner->epoch)
        luaL_error(lua, "this %s is from an earlier step; keep its numbers, or a copy()", self->type->name);
    return self;
}

const void *viewed_message(lua_State *lua, int index, const cmb_type **type)
{
    const view *self = luaL_testudata(lua, index, VIEW_CLASS) ? check_view(lua, index) : NULL;
    if (!self || self->field)
        return NULL;
    *type = self->type;
    return self->message;
}

/* For the view that is argument 1. */
static void push_part(lua_State *lua, const view *self, const cmb_field *field, const void *element)
{
    if (element && !field->type) {
        push_scalar(lua, field, element);
        return;
    }
    lua_getiuservalue(lua, 1, 1);
    wrap(lua, element ? (view){self->owner, self->epoch, field->type, NULL, element}
                      : (view){self->owner, self->epoch, self->type, field, self->message});
}

static int get(lua_State *lua)
{
    const view *self = check_view(lua, 1);
    if (self->field) {
        cmb_elements all = cmb_field_elements(self->field, self->message);
        size_t place = (size_t)luaL_checkinteger(lua, 2) - 1;
        if (place >= all.count)
            return 0;
        push_part(lua, self, self->field, all.first + place * all.stride);
        return 1;
    }
    const cmb_field *field = cmb_field_named(self->type, luaL_checkstring(lua, 2));
    if (!field)
        return luaL_error(lua, "%s has no field '%s'", self->type->name, lua_tostring(lua, 2));
    push_part(lua, self, field,
              field->shape == CMB_SHAPE_SINGLE ? (const char *)self->message + field->offset : NULL);
    return 1;
}

static int set(lua_State *lua)
{
    return luaL_error(lua, "a message belongs to its producer; change a copy() of it");
}

static int length(lua_State *lua)
{
    const view *self = check_view(lua, 1);
    lua_pushinteger(lua, self->field ? (lua_Integer)cmb_field_elements(self->field, self->message).count : 0);
    return 1;
}

static int copy(lua_State *lua)
{
    const view *self = check_view(lua, 1);
    if (!self->field) {
        push_copy(lua, self->type, self->message);
        return 1;
    }
    push_copy(lua, &(cmb_type){.fields = self->field, .field_count = 1}, self->message);
    lua_getfield(lua, -1, self->field->name);
    return 1;
}

static int iterate(lua_State *lua)
{
    lua_getglobal(lua, "next");
    copy(lua);
    lua_copy(lua, -1, 3);
    lua_settop(lua, 3);
    return 2;
}

void open_views(lua_State *lua)
{
    static const luaL_Reg methods[] = {
        {"__index", get}, {"__newindex", set}, {"__len", length}, {"__pairs", iterate}, {NULL, NULL}};
    luaL_newmetatable(lua, VIEW_CLASS);
    luaL_setfuncs(lua, methods, 0);
    set_flag(lua, "__metatable", false);
    lua_pop(lua, 1);
    lua_pushcfunction(lua, copy);
    lua_setfield(lua, -2, "copy");
}
