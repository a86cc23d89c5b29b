/* A run and its nodes. This folder is the mechanism, and knows no Lua; kernel/lua decides what is wired to
 * what, through kernel/binding. */
#ifndef KERNEL_ENGINE_GRAPH_H
#define KERNEL_ENGINE_GRAPH_H

#include "arena.h"
#include "pool.h"
#include "timing.h"

#include <camber/plugin.h>

typedef struct run run;
typedef struct node node;

/* An output port. */
typedef struct channel {
    const void *data;     /* what readers see; NULL until it is first written */
    uint64_t written;     /* the run's stamp at that time */
    struct channel *face; /* where this port's writes appear: itself, or the port that it stands in for */
    bool withheld, has_reader;
    void *storage;   /* the message that the plugin writes */
    void *inherited; /* a copy of a replaced node's last message */
    const node *owner;
    uint32_t flags;
    const char *name;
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
    size_t event_count;
    char failure[2048];
    arena owned;
    timing timing;
};

typedef enum { RUN_GOING, RUN_ENDED, RUN_REACHED, RUN_MISSED, RUN_FAILED, RUN_INTERRUPTED } run_state;

typedef struct {
    double seconds; /* since the first tick */
    cmb_log_level level;
    const char *node, *text;
} run_event;

/* What the run's owner says to a question. A text holds until the same topic is asked again. */
typedef struct {
    const void *handle;
    const char *text;
} answer;

struct run {
    answer (*ask)(const node *asker, const char *topic, const char *subject, size_t index);
    void *caller; /* the binding's own: the thread that called in last */
    node **order;
    size_t count;
    node *clock;
    run_state state;
    uint64_t seed, ticks, stamp;
    uint64_t epoch; /* rises whenever a message may have changed, which ends Lua's views of them */
    double first_time, time, next_time;
    bool advanced;  /* next_time is known, and its tick has not run */
    bool unwatched; /* by any script */
    bool open;      /* from the nodes' start until the outputs are written */
    pace pace;
    unsigned threads;
    pool *pool;
    const char *output_folder;
    cmb_metric *metrics;
    size_t metric_count;
    run_event *events;
    size_t event_count;
    char verdict[1024];
    arena owned;
};

#endif
