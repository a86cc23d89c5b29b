/* A run as kernel/lua sees it. Methods that can fail return nil and a table that says why. */
#include "core.h"
#include "convert.h"
#include "lua_node.h"
#include "node.h"
#include "view.h"
#include "kernel/engine/console.h"
#include "kernel/engine/files.h"
#include "kernel/engine/node.h"
#include "kernel/engine/signals.h"
#include "kernel/engine/tick.h"
#include <camber/reflect.h>

#include <math.h>

static run *check_run(lua_State *lua)
{
    run *self = luaL_checkudata(lua, 1, RUN_CLASS);
    self->caller = lua;
    return self;
}

/* Asks the callback of that name: function(subject, node, index). */
static answer ask(const node *asker, const char *topic, const char *subject, size_t index)
{
    lua_State *lua = asker->run->caller;
    object_push_field(lua, asker->run, topic);
    lua_pushstring(lua, subject);
    lua_pushstring(lua, asker->host.node);
    lua_pushinteger(lua, (lua_Integer)index + 1);
    if (lua_pcall(lua, 3, 1, 0) != LUA_OK) {
        console_log(CMB_LOG_ERROR, asker->host.node, lua_isstring(lua, -1) ? lua_tostring(lua, -1) : topic);
        lua_pop(lua, 1);
        return (answer){0};
    }
    answer given = {lua_touserdata(lua, -1), lua_tostring(lua, -1)};
    lua_setfield(lua, LUA_REGISTRYINDEX, topic);
    return given;
}

/* core.new_run{ seed, threads, out, and a callback for each topic of engine/host.c } */
static int new_run(lua_State *lua)
{
    run *self = lua_newuserdatauv(lua, sizeof(run), 1);
    *self = (run){.ask = ask, .threads = (unsigned)number_field(lua, 1, "threads")};
    luaL_setmetatable(lua, RUN_CLASS);
    self->output_folder = arena_text(&self->owned, text_field(lua, 1, "out"));
    self->pace.factor = number_field(lua, 1, "pace");
    self->unwatched = number_field(lua, 1, "unwatched") > 0;
    lua_getfield(lua, 1, "seed");
    self->seed = (uint64_t)lua_tointeger(lua, -1);
    lua_pop(lua, 1);
    lua_pushvalue(lua, 1);
    lua_setiuservalue(lua, -2, 1);
    object_remember(lua, -1);
    return 1;
}

/* run:add(name, a plugin's handle or a table of callbacks, parameter values, the plugin's name,
 * whether it can own the clock): a configured node. */
static int add(lua_State *lua)
{
    check_run(lua);
    cmb_plugin plugin = lua_istable(lua, 3) ? lua_node_plugin(lua, 3) : *(cmb_plugin *)lua_touserdata(lua, 3);
    plugin.name = luaL_checkstring(lua, 5);
    plugin.advance = lua_toboolean(lua, 6) ? plugin.advance : NULL;
    node *added = node_push_new(lua, 1, luaL_checkstring(lua, 2), &plugin);
    lua_getiuservalue(lua, -1, 1);
    lua_pushvalue(lua, 3);
    lua_setfield(lua, -2, "callbacks");
    lua_pop(lua, 1);
    node_set_params(lua, added, 4);
    cmb_status status = node_call(added, plugin.configure);
    added->configuring = false;
    for (size_t i = 0; i < added->output_count; i++)
        added->outputs[i].face = &added->outputs[i];
    return status == CMB_OK ? 1 : node_push_failure(lua, added, status);
}

/* run:arrange(nodes in the order of the tick, the clock's owner) */
static int arrange(lua_State *lua)
{
    run *self = check_run(lua);
    self->clock = luaL_checkudata(lua, 3, NODE_CLASS);
    self->count = lua_rawlen(lua, 2);
    self->order = cmb_reserve(self->order, self->count, sizeof(node *));
    for (size_t i = 0; i < self->count; i++) {
        lua_rawgeti(lua, 2, (lua_Integer)i + 1);
        self->order[i] = luaL_checkudata(lua, -1, NODE_CLASS);
        lua_pop(lua, 1);
    }
    return 0;
}

/* run:hold(flag): whether Ctrl-C waits for this run's outputs. */
static int hold(lua_State *lua)
{
    run *self = check_run(lua);
    open_runs += lua_toboolean(lua, 2) - self->open;
    self->open = lua_toboolean(lua, 2);
    lua_pushboolean(lua, interrupted);
    return 1;
}

static int push_outcome(lua_State *lua, cmb_status status, const node *culprit)
{
    lua_pushboolean(lua, true);
    return status == CMB_OK ? 1 : node_push_failure(lua, culprit, status);
}

/* run:tick(at most so many, up to so many seconds after the first) */
static int tick(lua_State *lua)
{
    node *culprit = NULL;
    cmb_status status = run_ticks(check_run(lua), (uint64_t)luaL_optinteger(lua, 2, LUA_MAXINTEGER),
                                  luaL_optnumber(lua, 3, INFINITY), &culprit);
    return push_outcome(lua, status, culprit);
}

static int finish(lua_State *lua)
{
    run *self = check_run(lua);
    node *culprit = NULL;
    bool stopped_early = self->state == RUN_GOING;
    cmb_status status = run_finish(self, &culprit);
    if (stopped_early && status == CMB_OK)
        self->state = RUN_GOING;
    console_clear();
    return push_outcome(lua, status, culprit);
}

/* The state, the ticks run, the last one's time, the seconds since the first, and the verdict. */
static int state(lua_State *lua)
{
    static const char *const names[] = {"going", "ended", "reached", "missed", "failed", "interrupted"};
    const run *self = check_run(lua);
    lua_pushstring(lua, names[self->state]);
    lua_pushinteger(lua, (lua_Integer)self->ticks);
    lua_pushnumber(lua, self->time);
    lua_pushnumber(lua, self->time - self->first_time);
    lua_pushstring(lua, self->state == RUN_REACHED || self->state == RUN_MISSED ? self->verdict : NULL);
    return 5;
}

/* Nothing for a run that is not paced. */
static int lateness(lua_State *lua)
{
    const pace *paced = &check_run(lua)->pace;
    lua_newtable(lua);
    set_number(lua, "factor", paced->factor);
    set_integer(lua, "missed", paced->missed);
    set_number(lua, "worst_ms", (double)paced->worst / 1e6);
    return paced->factor > 0;
}

static int metrics(lua_State *lua)
{
    const run *self = check_run(lua);
    lua_newtable(lua);
    for (size_t i = 0; i < self->metric_count; i++)
        set_number(lua, self->metrics[i].name, self->metrics[i].value);
    return 1;
}

static int events(lua_State *lua)
{
    const run *self = check_run(lua);
    lua_newtable(lua);
    for (size_t i = 0; i < self->event_count; i++) {
        const run_event *event = &self->events[i];
        lua_newtable(lua);
        set_number(lua, "seconds", event->seconds);
        set_text(lua, "kind", event->level == CMB_LOG_NOTE ? "note" : "warning");
        set_text(lua, "node", event->node);
        set_text(lua, "text", event->text);
        append(lua);
    }
    return 1;
}

/* run:commit([path, text]): gives the outputs their names, with one more file among them. */
static int commit(lua_State *lua)
{
    const run *self = check_run(lua);
    cmb_error error = {0};
    size_t size = 0;
    const char *text = luaL_optlstring(lua, 3, NULL, &size);
    FILE *file = text ? file_stage(self, luaL_checkstring(lua, 2), &error) : NULL;
    if (file)
        fwrite(text, 1, size, file);
    if (cmb_failed(&error) || !files_commit(self, &error))
        return push_failure(lua, error.text);
    lua_pushboolean(lua, true);
    return 1;
}

typedef struct {
    const cmb_function *function;
    void *argument, *result;
    arena values;
} function_call;

static int convert_argument(lua_State *lua)
{
    function_call *call = lua_touserdata(lua, 2);
    write_message(lua, 1, call->function->argument, call->argument, call->function->name, &call->values);
    return 0;
}

/* run:call(a function's handle, its full name, the argument) */
static int call_function(lua_State *lua)
{
    check_run(lua);
    function_call call = {.function = lua_touserdata(lua, 2)};
    node *caller =
        node_push_new(lua, 1, call.function->name, &(cmb_plugin){.name = luaL_checkstring(lua, 3)});
    call.argument = arena_keep(&call.values, cmb_alloc(1, call.function->argument->size));
    call.result = arena_keep(&call.values, cmb_alloc(1, call.function->result->size));
    lua_pushcfunction(lua, convert_argument);
    lua_pushvalue(lua, 4);
    lua_pushlightuserdata(lua, &call);
    active_node = caller;
    cmb_status status = lua_pcall(lua, 2, 0, 0) == LUA_OK
                            ? call.function->call(call.argument, call.result, &caller->host)
                            : cmb_refuse(&caller->host, "%s", lua_tostring(lua, -1));
    active_node = NULL;
    console_clear();
    if (status == CMB_OK)
        push_copy(lua, call.function->result, call.result);
    cmb_message_free(call.function->argument, call.argument);
    cmb_message_free(call.function->result, call.result);
    arena_free(&call.values);
    return status == CMB_OK ? 1 : node_push_failure(lua, caller, status);
}

static int close_run(lua_State *lua)
{
    run *self = check_run(lua);
    open_runs -= self->open;
    files_discard(self);
    pool_free(self->pool);
    free(self->order);
    free(self->metrics);
    free(self->events);
    arena_free(&self->owned);
    *self = (run){.state = RUN_ENDED, .epoch = self->epoch + 1};
    return 0;
}

void open_run(lua_State *lua)
{
    static const luaL_Reg methods[] = {
        {"add", add},           {"arrange", arrange}, {"tick", tick},          {"hold", hold},
        {"lateness", lateness}, {"finish", finish},   {"state", state},        {"metrics", metrics},
        {"events", events},     {"commit", commit},   {"call", call_function}, {"close", close_run},
        {"__gc", close_run},    {NULL, NULL}};
    object_class(lua, RUN_CLASS, methods);
    lua_pushcfunction(lua, new_run);
    lua_setfield(lua, -2, "new_run");
}
