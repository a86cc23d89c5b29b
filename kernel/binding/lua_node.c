#include "lua_node.h"
#include "convert.h"
#include "view.h"
#include <camber/reflect.h>

typedef struct {
    node *node;
    const char *event;
    double *time;
    cmb_status status;
} event_call;

static void push_many(lua_State *lua, node *self, const input *port)
{
    lua_newtable(lua);
    for (const cmb_message *one = port->many; one < port->many + port->count; one++) {
        if (!one->data)
            continue;
        lua_newtable(lua);
        set_text(lua, "node", one->node);
        set_text(lua, "port", one->port);
        set_text(lua, "type", one->type->name);
        set_flag(lua, "fresh", one->fresh);
        push_view(lua, self->run, one->type, one->data);
        lua_setfield(lua, -2, "message");
        append(lua);
    }
}

static void push_inputs(lua_State *lua, node *self)
{
    lua_createtable(lua, 0, (int)self->input_count);
    for (const input *port = self->inputs; port < self->inputs + self->input_count; port++) {
        if (port->flags & CMB_PORT_MANY)
            push_many(lua, self, port);
        else if (*(void **)port->slot)
            push_view(lua, self->run, port->type, *(void **)port->slot);
        else
            continue;
        lua_setfield(lua, -2, port->name);
    }
}

/* From the table on top of the stack. What it leaves out is withheld. */
static void take_outputs(lua_State *lua, node *self)
{
    for (channel *port = self->outputs; port < self->outputs + self->output_count; port++) {
        port->withheld = lua_getfield(lua, -1, port->name) == LUA_TNIL;
        if (!port->withheld)
            write_message(lua, -1, port->type, port->storage, port->name, NULL);
        lua_pop(lua, 1);
    }
}

static int call_event(lua_State *lua)
{
    event_call *call = lua_touserdata(lua, 1);
    node *self = call->node;
    object_push_field(lua, self, "callbacks");
    if (lua_getfield(lua, -1, call->event) == LUA_TNIL)
        return 0;
    object_push_field(lua, self, NULL);
    lua_pushinteger(lua, (lua_Integer)self->host.tick);
    lua_pushnumber(lua, self->host.time);
    bool is_step = strcmp(call->event, "step") == 0;
    if (is_step || strcmp(call->event, "finish") == 0)
        push_inputs(lua, self);
    else
        lua_pushnil(lua);
    lua_call(lua, 4, 1);
    if (call->time && lua_isnil(lua, -1))
        call->status = CMB_END;
    else if (call->time)
        *call->time = lua_tonumber(lua, -1);
    else if (is_step && lua_istable(lua, -1))
        take_outputs(lua, self);
    else
        call->status = CMB_IDLE;
    return 0;
}

static cmb_status dispatch(const cmb_host *host, const char *event, double *time)
{
    event_call call = {(node *)host, event, NULL, CMB_OK};
    call.time = time;
    lua_State *lua = call.node->run->caller;
    lua_pushcfunction(lua, call_event);
    lua_pushlightuserdata(lua, &call);
    if (lua_pcall(lua, 1, 0, 0) != LUA_OK) {
        call.status = cmb_fail(host, "%s", lua_isstring(lua, -1) ? lua_tostring(lua, -1) : "error");
        lua_pop(lua, 1);
    }
    call.node->run->caller = lua;
    call.node->run->epoch++;
    return call.status;
}

static void add_ports(lua_State *lua, node *self, const char *side)
{
    const cmb_host *host = &self->host;
    lua_getfield(lua, -1, side);
    for (lua_Integer i = 1; lua_rawgeti(lua, -1, i) != LUA_TNIL; i++) {
        lua_getfield(lua, -1, "type");
        const cmb_type *type = lua_touserdata(lua, -1);
        const char *name = text_field(lua, -2, "name");
        uint32_t flags = (uint32_t)number_field(lua, -2, "flags");
        if (strcmp(side, "outputs") == 0) {
            host->add_output(host, name, type);
            self->outputs[self->output_count - 1].flags = flags;
        } else {
            host->add_input(host, name, type, flags, arena_keep(&self->owned, CMB_NEW(cmb_messages, 1)));
        }
        lua_pop(lua, 2);
    }
    lua_pop(lua, 2);
}

static cmb_status configure(void *state, const cmb_host *host)
{
    node *self = *(node **)state = (node *)host;
    lua_State *lua = self->run->caller;
    object_push_field(lua, self, "callbacks");
    add_ports(lua, self, "inputs");
    add_ports(lua, self, "outputs");
    lua_pop(lua, 1);
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    return dispatch(host, "start", NULL);
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    (void)state;
    return dispatch(host, "advance", time);
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)state;
    return dispatch(host, "step", NULL);
}

static cmb_status finish(void *state, const cmb_host *host)
{
    (void)state;
    return dispatch(host, "finish", NULL);
}

static void destroy(void *state)
{
    const node *self = *(node **)state;
    for (size_t i = 0; self && i < self->output_count; i++)
        cmb_message_free(self->outputs[i].type, self->outputs[i].storage);
}

cmb_plugin lua_node_plugin(lua_State *lua, int callbacks)
{
    bool owns_clock = lua_getfield(lua, callbacks, "advance") != LUA_TNIL;
    lua_pop(lua, 1);
    return (cmb_plugin){.name = text_field(lua, callbacks, "name"),
                        .state_size = sizeof(node *),
                        .configure = configure,
                        .start = start,
                        .advance = owns_clock ? advance : NULL,
                        .step = step,
                        .finish = finish,
                        .destroy = destroy};
}
