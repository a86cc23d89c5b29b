/* Opens a plugin's library, and tells Lua what its descriptor says. Libraries stay loaded. */
#include "kernel.h"

#include <dlfcn.h>
#include <elf.h>
#include <link.h>
#include <sys/stat.h>

/* The size of the first descriptor ever released. */
static const size_t SMALLEST_DESCRIPTOR = offsetof(cmb_plugin, destroy) + sizeof(void *);

static arena descriptors;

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
    lua_newtable(lua);
    for (const cmb_type *const *type = plugin->types; type && *type; type++) {
        lua_pushlightuserdata(lua, (void *)*type);
        append(lua);
    }
    lua_setfield(lua, -2, "known_types");
}

/* What the macros cannot get wrong, but a descriptor written by hand or in another language can. */
static bool check_descriptor(const cmb_plugin *plugin, cmb_error *error)
{
    if (!plugin->name || !plugin->summary)
        return cmb_error_at(error, NULL, 0, "its descriptor has no name or no summary");
    for (const cmb_param *param = plugin->params; param && param->name; param++)
        if (param->kind > CMB_PARAM_TABLE || param->offset >= plugin->state_size ||
            (param->kind == CMB_PARAM_CHOICE && !param->choices))
            return cmb_error_at(error, NULL, 0, "its parameter '%s' is described wrongly", param->name);
    for (const cmb_port *port = plugin->inputs; port && port->name; port++)
        if (port->offset >= plugin->state_size || !(port->type || port->flags & CMB_PORT_MANY))
            return cmb_error_at(error, NULL, 0, "its input '%s' is described wrongly", port->name);
    for (const cmb_port *port = plugin->outputs; port && port->name; port++)
        if (port->offset >= plugin->state_size || !port->type)
            return cmb_error_at(error, NULL, 0, "its output '%s' is described wrongly", port->name);
    return true;
}

/* The dynamic loader would map the missing part and die of SIGBUS. */
static bool is_cut_short(const char *path)
{
    ElfW(Ehdr) header;
    struct stat status;
    FILE *file = fopen(path, "rbe");
    bool cut = file && fread(&header, sizeof header, 1, file) == 1 &&
               memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && fstat(fileno(file), &status) == 0 &&
               header.e_shoff > (size_t)status.st_size;
    if (file)
        fclose(file);
    return cut;
}

static bool read_descriptor(const char *path, cmb_plugin *plugin, cmb_error *error)
{
    if (is_cut_short(path))
        return cmb_error_at(error, NULL, 0, "the file is cut short");
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return cmb_error_at(error, NULL, 0, "%s", dlerror());
    const cmb_plugin *found = dlsym(library, "camber_plugin");
    if (!found)
        return cmb_error_at(error, NULL, 0, "it has no descriptor, the symbol 'camber_plugin'");
    if (found->abi_major != CMB_ABI_MAJOR || found->abi_minor > CMB_ABI_MINOR)
        return cmb_error_at(error, NULL, 0,
                            "it was built for ABI %d.%d, and this Camber has %d.%d; rebuild it",
                            found->abi_major, found->abi_minor, CMB_ABI_MAJOR, CMB_ABI_MINOR);
    if (found->size < SMALLEST_DESCRIPTOR)
        return cmb_error_at(error, NULL, 0, "its descriptor has only %u bytes", found->size);
    memcpy(plugin, found, found->size < sizeof *plugin ? found->size : sizeof *plugin);
    return check_descriptor(plugin, error);
}

static int load_plugin(lua_State *lua)
{
    cmb_error error = {0};
    cmb_plugin *plugin = arena_keep(&descriptors, CMB_NEW(cmb_plugin, 1));
    const char *path = active_library = luaL_checkstring(lua, 1);
    if (read_descriptor(path, plugin, &error))
        push_plugin(lua, plugin);
    active_library = NULL;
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

void open_loader(lua_State *lua)
{
    static const luaL_Reg functions[] = {
        {"load_plugin", load_plugin}, {"describe_type", describe_type}, {NULL, NULL}};
    luaL_setfuncs(lua, functions, 0);
    lua_pushfstring(lua, "%d.%d", CMB_ABI_MAJOR, CMB_ABI_MINOR);
    lua_setfield(lua, -2, "abi");
}
