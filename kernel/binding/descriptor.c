/* Tells Lua what descriptors of plugins and of types say. */
#include "core.h"
#include "kernel/engine/loader.h"

#include <camber/reflect.h>
#include <string.h>

static void set_params(lua_State *lua, const cmb_param *param)
{
    static const char *const kinds[] = {"real", "int",   "flag",  "choice", "text",
                                        "path", "reals", "texts", "table"};
    lua_newtable(lua);
    for (; param && param->name; param++) {
        const char *dot = strrchr(param->name, '.');
        lua_newtable(lua);
        set_text(lua, "name", dot ? dot + 1 : param->name);
        set_text(lua, "kind", kinds[param->kind]);
        set_number(lua, "number", param->number);
        set_number(lua, "min", param->min);
        set_number(lua, "max", param->max);
        set_text(lua, "text", param->text);
        set_text(lua, "choices", param->choices);
        set_text(lua, "unit", param->unit);
        set_text(lua, "doc", param->doc);
        append(lua);
    }
    lua_setfield(lua, -2, "params");
}

static void set_ports(lua_State *lua, const char *side, const cmb_port *port)
{
    lua_newtable(lua);
    for (; port && port->name; port++) {
        lua_newtable(lua);
        set_text(lua, "name", port->name);
        set_handle(lua, "type", port->type);
        set_integer(lua, "flags", port->flags);
        append(lua);
    }
    lua_setfield(lua, -2, side);
}

static void set_functions(lua_State *lua, const cmb_function *function)
{
    lua_newtable(lua);
    for (; function && function->name; function++) {
        lua_newtable(lua);
        set_text(lua, "name", function->name);
        set_text(lua, "doc", function->doc);
        set_handle(lua, "handle", function);
        set_handle(lua, "argument", function->argument);
        set_handle(lua, "result", function->result);
        append(lua);
    }
    lua_setfield(lua, -2, "functions");
}

static void set_metrics(lua_State *lua, const cmb_metric_info *metric)
{
    lua_newtable(lua);
    for (; metric && metric->name; metric++) {
        lua_newtable(lua);
        set_text(lua, "name", metric->name);
        set_text(lua, "unit", metric->unit ? metric->unit : "");
        set_text(lua, "doc", metric->doc ? metric->doc : "");
        append(lua);
    }
    lua_setfield(lua, -2, "metrics");
}

static void push_plugin(lua_State *lua, const cmb_plugin *plugin)
{
    lua_newtable(lua);
    set_handle(lua, "handle", plugin);
    set_text(lua, "name", plugin->name);
    set_text(lua, "summary", plugin->summary);
    set_flag(lua, "tunable", plugin->flags & CMB_TUNABLE);
    set_flag(lua, "owns_clock", plugin->advance);
    set_flag(lua, "spare_clock", plugin->flags & CMB_SPARE_CLOCK);
    set_params(lua, plugin->params);
    set_ports(lua, "inputs", plugin->inputs);
    set_ports(lua, "outputs", plugin->outputs);
    set_functions(lua, plugin->functions);
    set_metrics(lua, plugin->metrics);
    lua_newtable(lua);
    for (const cmb_type *const *type = plugin->types; type && *type; type++) {
        lua_pushlightuserdata(lua, (void *)*type);
        append(lua);
    }
    lua_setfield(lua, -2, "known_types");
}

static int load_plugin(lua_State *lua)
{
    cmb_error error = {0};
    const cmb_plugin *plugin = load_library(luaL_checkstring(lua, 1), &error);
    if (plugin)
        push_plugin(lua, plugin);
    return cmb_failed(&error) ? push_failure(lua, error.text) : 1;
}

static int describe_type(lua_State *lua)
{
    static const char *const kinds[] = {"bool",  "int8",   "uint8",   "int16",   "uint16", "int32",  "uint32",
                                        "int64", "uint64", "float32", "float64", "string", "struct", "value"};
    static const char *const shapes[] = {"single", "fixed", "counted"};
    const cmb_type *type = lua_touserdata(lua, 1);
    lua_newtable(lua);
    set_handle(lua, "handle", type);
    set_text(lua, "name", type->name);
    set_text(lua, "doc", type->doc);
    set_flag(lua, "truth", cmb_type_is_truth(type));
    set_integer(lua, "fingerprint", cmb_type_fingerprint(type));
    lua_newtable(lua);
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        lua_newtable(lua);
        set_text(lua, "name", field->name);
        set_text(lua, "kind", kinds[field->kind]);
        set_text(lua, "shape", shapes[field->shape]);
        set_integer(lua, "extent", field->extent);
        set_handle(lua, "type", field->type);
        set_text(lua, "choices", field->choices);
        set_text(lua, "unit", field->unit);
        set_text(lua, "doc", field->doc);
        append(lua);
    }
    lua_setfield(lua, -2, "fields");
    return 1;
}

void open_descriptors(lua_State *lua)
{
    static const luaL_Reg functions[] = {
        {"load_plugin", load_plugin}, {"describe_type", describe_type}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
    lua_pushfstring(lua, "%d.%d", CMB_ABI_MAJOR, CMB_ABI_MINOR);
    lua_setfield(lua, -2, "abi");
}
