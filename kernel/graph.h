/* A run and its nodes. The mechanism is in C; kernel/lua decides what is wired to what. */
#ifndef KERNEL_GRAPH_H
#define KERNEL_GRAPH_H

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <lauxlib.h>

#define RUN_CLASS "camber.run"
#define NODE_CLASS "camber.node"

typedef struct run run;
typedef struct node node;
typedef struct pool pool;

/* Blocks that are freed together. */
typedef struct {
    void **blocks;
    size_t count;
} arena;

/* An output port. */
typedef struct channel {
    const void *data;     /* what readers see; NULL until it is first written */
    uint64_t written;     /* the run's stamp at that time */
    struct channel *face; /* where this port's writes appear: itself, or the port that it stands in for */
    bool withheld;
    void *storage;   /* the message that the plugin writes */
    void *inherited; /* a copy of a replaced node's last message */
    const char *name, *node_name;
    const cmb_type *type;
} channel;

typedef struct {
    channel **sources;
    size_t count;
    uint32_t flags;
    void *slot;
    cmb_message *many;
    const char *name;
    const cmb_type *type;
} input;

enum { TIMING_STEPS_PER_OCTAVE = 16, TIMING_BUCKETS = 41 * TIMING_STEPS_PER_OCTAVE };

typedef struct {
    uint64_t steps, nanoseconds;
    uint32_t histogram[TIMING_BUCKETS];
} timing;

struct node {
    cmb_host host; /* first, so that a host is its node */
    run *run;
    cmb_plugin plugin;
    void *state; /* NULL once destroyed */
    input *inputs;
    channel *outputs;
    size_t input_count, output_count;
    uint64_t last_ran;                  /* stamp */
    double rate, first_time, next_time; /* Hz, or 0 for every tick; s */
    node *standby;
    bool configuring, unwired, relieved;
    uint64_t relieved_at; /* tick */
    char failure[2048];
    arena owned;
    timing timing;
};

typedef enum { RUN_GOING, RUN_ENDED, RUN_REACHED, RUN_MISSED, RUN_FAILED, RUN_INTERRUPTED } run_state;

struct run {
    lua_State *lua; /* the thread that called in last */
    node **order;
    size_t count;
    node *clock;
    run_state state;
    uint64_t seed, ticks, stamp;
    uint64_t epoch; /* rises whenever a message may have changed, which ends Lua's views of them */
    double first_time, time, next_time;
    bool advanced; /* next_time is known, and its tick has not run */
    unsigned threads;
    pool *pool;
    const char *output_folder;
    cmb_metric *metrics;
    size_t metric_count;
    char verdict[1024];
    arena owned;
};

/* arena.c */
void *arena_keep(arena *owner, void *block);
const char *arena_text(arena *owner, const char *text);
void arena_free(arena *owner);

/* host.c */
void host_init(node *self, const char *name);

/* node.c. The node is left on the stack. */
node *node_create(lua_State *lua, int run_index, const char *name, const cmb_plugin *plugin);
cmb_status node_call(node *self, cmb_callback *callback);
int node_push_failure(lua_State *lua, const node *self, cmb_status status);
void node_set_params(lua_State *lua, node *self, int values);
void node_register(lua_State *lua);

/* run.c. A run or node is found again by its address, for callbacks into Lua. */
void object_remember(lua_State *lua, int index);
void object_push_field(lua_State *lua, const void *object, const char *field);

/* lua_node.c: the descriptor for the callbacks in a table. */
cmb_plugin lua_node_plugin(lua_State *lua, int callbacks);

/* tick.c. Both return the failure's status, and the node at fault. */
cmb_status run_ticks(run *self, uint64_t count, double until, node **culprit);
cmb_status run_finish(run *self, node **culprit);

/* timing.c */
uint64_t now_nanoseconds(void);
void timing_add(timing *self, uint64_t nanoseconds);
double timing_quantile(const timing *self, double share);

/* pool.c */
void pool_run(pool **started, unsigned threads, size_t count, cmb_task *task, void *context);
void pool_free(pool *self);

#endif
