#include "node.h"
#include "convert.h"
#include "view.h"
#include "kernel/engine/console.h"
#include "kernel/engine/node.h"
#include <camber/reflect.h>

node *node_push_new(lua_State *lua, int run_index, const char *name, const cmb_plugin *plugin)
{
    node *self = memset(lua_newuserdatauv(lua, sizeof(node), 1), 0, sizeof(node));
    luaL_setmetatable(lua, NODE_CLASS);
    lua_newtable(lua);
    lua_pushvalue(lua, run_index);
    lua_setfield(lua, -2, "run");
    lua_setiuservalue(lua, -2, 1);
    object_remember(lua, -1);

    node_init(self, lua_touserdata(lua, run_index), name, plugin);
    return self;
}

int node_push_failure(lua_State *lua, const node *self, cmb_status status)
{
    console_clear();
    lua_pushnil(lua);
    lua_newtable(lua);
    set_integer(lua, "status", status == CMB_BAD_INPUT ? 2 : 1);
    set_text(lua, "cause", self->failure[0] ? self->failure : "it gave no reason");
    set_text(lua, "node", self->host.node);
    set_text(lua, "plugin", self->plugin.name);
    set_integer(lua, "tick", self->run->ticks);
    return 2;
}

static void set_list(lua_State *lua, node *self, cmb_param_kind kind, void *slot)
{
    size_t count = lua_rawlen(lua, -1);
    double *reals = arena_keep(&self->owned, CMB_NEW(double, count));
    const char **texts = arena_keep(&self->owned, CMB_NEW(const char *, count));
    for (size_t i = 0; i < count; i++) {
        if (lua_rawgeti(lua, -1, (lua_Integer)i + 1) == LUA_TNUMBER)
            reals[i] = lua_tonumber(lua, -1);
        else
            texts[i] = arena_text(&self->owned, lua_tostring(lua, -1));
        lua_pop(lua, 1);
    }
    if (kind == CMB_PARAM_REALS)
        *(cmb_reals *)slot = (cmb_reals){reals, count};
    else
        *(cmb_texts *)slot = (cmb_texts){texts, count};
}

static void set_param(lua_State *lua, node *self, const cmb_param *param)
{
    void *slot = (char *)self->state + param->offset;
    if (param->kind == CMB_PARAM_REAL)
        *(double *)slot = lua_tonumber(lua, -1);
    else if (param->kind == CMB_PARAM_INT || param->kind == CMB_PARAM_CHOICE)
        *(int *)slot = (int)lua_tointeger(lua, -1);
    else if (param->kind == CMB_PARAM_FLAG)
        *(bool *)slot = lua_toboolean(lua, -1);
    else if (param->kind == CMB_PARAM_TEXT || param->kind == CMB_PARAM_PATH)
        *(const char **)slot = arena_text(&self->owned, lua_tostring(lua, -1));
    else if (param->kind == CMB_PARAM_TABLE)
        *(const cmb_value **)slot = value_from_tree(lua, -1, &self->owned);
    else
        set_list(lua, self, param->kind, slot);
}

/* The values are checked already, and stand at their parameters' places; a nil leaves one alone. */
void node_set_params(lua_State *lua, node *self, int values)
{
    const cmb_param *params = self->plugin.params;
    for (int i = 0; params && params[i].name; i++) {
        if (lua_rawgeti(lua, values, i + 1) != LUA_TNIL)
            set_param(lua, self, &params[i]);
        lua_pop(lua, 1);
    }
}

static node *check_node(lua_State *lua, int index)
{
    node *self = luaL_checkudata(lua, index, NODE_CLASS);
    luaL_argcheck(lua, self->state, index, "the run is closed");
    self->run->caller = lua;
    return self;
}

/* The output named by a node and a number at `index`. */
static channel *check_output(lua_State *lua, int index)
{
    const node *self = check_node(lua, index);
    size_t number = (size_t)luaL_checkinteger(lua, index + 1);
    luaL_argcheck(lua, number >= 1 && number <= self->output_count, index + 1, "no such output");
    return &self->outputs[number - 1];
}

static int start(lua_State *lua)
{
    node *self = check_node(lua, 1);
    cmb_status status = node_call(self, self->plugin.start);
    lua_pushboolean(lua, true);
    return status == CMB_OK ? 1 : node_push_failure(lua, self, status);
}

static int tune(lua_State *lua)
{
    node_set_params(lua, check_node(lua, 1), 2);
    return 0;
}

static void append_port(lua_State *lua, const char *name, const cmb_type *type, uint32_t flags)
{
    lua_newtable(lua);
    set_text(lua, "name", name);
    set_handle(lua, "type", type);
    set_integer(lua, "flags", flags);
    append(lua);
}

static int ports(lua_State *lua)
{
    const node *self = check_node(lua, 1);
    lua_newtable(lua);
    for (size_t i = 0; i < self->input_count; i++)
        append_port(lua, self->inputs[i].name, self->inputs[i].type, self->inputs[i].flags);
    lua_newtable(lua);
    for (size_t i = 0; i < self->output_count; i++)
        append_port(lua, self->outputs[i].name, self->outputs[i].type, self->outputs[i].flags);
    return 2;
}

/* The sources are on top of the stack, as { node, output, node, output, ... }. */
static void connect_input(lua_State *lua, input *port)
{
    port->count = lua_rawlen(lua, -1) / 2;
    port->sources = cmb_reserve(port->sources, port->count, sizeof(channel *));
    CMB_RESERVE(port->many, port->count);
    for (size_t i = 0; i < port->count; i++) {
        lua_rawgeti(lua, -1, 2 * (lua_Integer)i + 1);
        lua_rawgeti(lua, -2, 2 * (lua_Integer)i + 2);
        channel *source = port->sources[i] = check_output(lua, lua_gettop(lua) - 1);
        source->has_reader = true;
        port->many[i] = (cmb_message){NULL, source->type, source->owner->host.node, source->name, false};
        lua_pop(lua, 2);
    }
    if (port->flags & CMB_PORT_MANY)
        *(cmb_messages *)port->slot = (cmb_messages){port->many, port->count};
    else
        *(const void **)port->slot = NULL;
}

/* node:connect(sources by input, rate, standby) */
static int connect(lua_State *lua)
{
    node *self = check_node(lua, 1);
    self->rate = lua_tonumber(lua, 3);
    self->standby = lua_isnoneornil(lua, 4) ? NULL : check_node(lua, 4);
    self->unwired = true;
    for (size_t i = 0; i < self->input_count; i++) {
        lua_rawgeti(lua, 2, (lua_Integer)i + 1);
        connect_input(lua, &self->inputs[i]);
        self->unwired &= self->inputs[i].count == 0;
        lua_pop(lua, 1);
    }
    return 0;
}

/* standby:stand_in(output, node, its output) */
static int stand_in(lua_State *lua)
{
    check_output(lua, 1)->face = check_output(lua, 3);
    return 0;
}

/* successor:inherit(output, node, its output): readers see no gap when a node is replaced. */
static int inherit(lua_State *lua)
{
    channel *heir = check_output(lua, 1);
    const channel *old = check_output(lua, 3);
    if (old->data && !heir->inherited) {
        heir->data = heir->inherited = cmb_alloc(1, heir->type->size);
        heir->written = old->written;
        cmb_message_copy(heir->type, heir->inherited, old->data);
    }
    return 0;
}

/* node:read(output, in place) */
static int read_output(lua_State *lua)
{
    const channel *port = check_output(lua, 1);
    if (!port->data)
        lua_pushnil(lua);
    else if (lua_toboolean(lua, 3))
        push_view(lua, check_node(lua, 1)->run, port->type, port->data);
    else
        push_copy(lua, port->type, port->data);
    return 1;
}

static int statistics(lua_State *lua)
{
    const node *self = check_node(lua, 1);
    const timing *times = &self->timing;
    lua_newtable(lua);
    set_text(lua, "plugin", self->plugin.name);
    set_integer(lua, "steps", times->steps);
    set_number(lua, "mean_ms", times->steps ? (double)times->nanoseconds / (double)times->steps / 1e6 : 0);
    set_number(lua, "p99_ms", timing_quantile(times, 0.99) / 1e6);
    if (!self->relieved)
        return 1;
    lua_pushinteger(lua, (lua_Integer)self->relieved_at);
    lua_pushstring(lua, self->failure);
    return 3;
}

static int destroy(lua_State *lua)
{
    node_destroy(luaL_checkudata(lua, 1, NODE_CLASS));
    return 0;
}

/* The host's services, for nodes written in Lua. */

static int seed(lua_State *lua)
{
    lua_pushinteger(lua, (lua_Integer)check_node(lua, 1)->host.seed);
    return 1;
}

static int metric(lua_State *lua)
{
    const cmb_host *host = &check_node(lua, 1)->host;
    host->metric(host, luaL_checkstring(lua, 2), luaL_checknumber(lua, 3));
    return 0;
}

static int conclude(lua_State *lua)
{
    const cmb_host *host = &check_node(lua, 1)->host;
    host->conclude(host, lua_toboolean(lua, 2), "%s", luaL_optstring(lua, 3, ""));
    return 0;
}

/* node:log(whether it is a warning, text) */
static int log_event(lua_State *lua)
{
    const cmb_host *host = &check_node(lua, 1)->host;
    host->log(host, lua_toboolean(lua, 2) ? CMB_LOG_WARNING : CMB_LOG_NOTE, "%s", luaL_checkstring(lua, 3));
    return 0;
}

void open_nodes(lua_State *lua)
{
    static const luaL_Reg methods[] = {
        {"start", start},       {"tune", tune},       {"ports", ports},      {"connect", connect},
        {"stand_in", stand_in}, {"inherit", inherit}, {"read", read_output}, {"statistics", statistics},
        {"destroy", destroy},   {"__gc", destroy},    {"seed", seed},        {"metric", metric},
        {"conclude", conclude}, {"log", log_event},   {NULL, NULL}};
    object_class(lua, NODE_CLASS, methods);
}
