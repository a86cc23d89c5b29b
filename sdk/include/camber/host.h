/* What the kernel does for a plugin. The table grows only at its end. */
#ifndef CAMBER_HOST_H
#define CAMBER_HOST_H

#include <camber/type.h>
#include <stdio.h>

typedef enum {
    CMB_OK,       /* from step: every output was written, less those withheld */
    CMB_IDLE,     /* from step: no output was written; from advance: there is no tick yet */
    CMB_END,      /* from advance: there are no more ticks */
    CMB_FAILED,   /* exit status 1; return it through cmb_fail */
    CMB_BAD_INPUT /* exit status 2; return it through cmb_refuse */
} cmb_status;

/* Errors, warnings and notes are the run's events, which the report shows on its timeline. A note is printed
 * only at the level of debug. */
typedef enum { CMB_LOG_ERROR, CMB_LOG_WARNING, CMB_LOG_INFO, CMB_LOG_DEBUG, CMB_LOG_NOTE } cmb_log_level;

/* One producer of an input that takes many. */
typedef struct {
    const void *data; /* NULL until the producer first writes */
    const cmb_type *type;
    const char *node, *port;
    bool fresh; /* written since this node last ran */
} cmb_message;

typedef struct {
    const cmb_message *items;
    size_t count;
} cmb_messages;

typedef struct {
    const char *name; /* "node.metric" */
    double value;
} cmb_metric;

/* `worker` is below host->threads, for picking scratch memory. No result may depend on it. */
typedef void cmb_task(void *context, size_t index, unsigned worker);

/* Call these only from the thread that called the plugin, never from a cmb_task. */
typedef struct cmb_host cmb_host;
struct cmb_host {
    uint32_t size;
    uint32_t threads;
    const char *node;
    const char *output_folder; /* NULL when the run writes no files */
    uint64_t seed;             /* from the run's seed and the node's name */
    uint64_t tick;             /* from 0 */
    double time;               /* s, of this tick */

    void (*log)(const cmb_host *host, cmb_log_level level, const char *format, ...) CMB_PRINTF(3);
    cmb_status (*fail)(const cmb_host *host, cmb_status status, const char *format, ...) CMB_PRINTF(3);

    /* Ends the run after this tick. The first verdict stands. From finish it decides the exit status,
     * unless the run was stopped early. */
    void (*conclude)(const cmb_host *host, bool reached, const char *format, ...) CMB_PRINTF(3);

    /* Sets a figure of the run. The summary has its last value and the report its course. */
    void (*metric)(const cmb_host *host, const char *name, double value);
    const cmb_metric *(*metrics)(const cmb_host *host, size_t *count);

    /* The share of the work that is done, from the clock's owner or a long function. */
    void (*progress)(const cmb_host *host, double share);

    /* Runs task(context, 0..count-1) on the pool and waits for all. Tasks do not nest. */
    void (*parallel_for)(const cmb_host *host, size_t count, cmb_task *task, void *context);

    /* In step: whether an input was written since this node last ran. */
    bool (*fresh)(const cmb_host *host, const void *input);

    /* In step: this output has nothing new. */
    void (*withhold)(const cmb_host *host, const void *output);

    /* Opens a file under the output folder; it gets its name only when the run has finished. NULL means
     * that the cause is recorded: return CMB_FAILED. The host closes files left open, and checks all. */
    FILE *(*create)(const cmb_host *host, const char *name);
    cmb_status (*close)(const cmb_host *host, FILE *file);

    /* In configure: ports of this instance. `slot` is the address of a `const T *`, or of a cmb_messages
     * with CMB_PORT_MANY, and must not move. add_output returns the zeroed message. */
    const cmb_type *(*find_type)(const cmb_host *host, const char *name);
    void (*add_input)(const cmb_host *host, const char *name, const cmb_type *type, uint32_t flags,
                      void *slot);
    void *(*add_output)(const cmb_host *host, const char *name, const cmb_type *type);

    /* From start on: JSON about the run, valid until the next call. The topic is "config" (what repeats
     * the run, less this node), "graph", "events" or "summary" (summary.json so far). NULL for another
     * topic. */
    const char *(*describe)(const cmb_host *host, const char *topic);

    /* 1 if the PCRE2 pattern occurs in the text, 0 if not, -1 if it is no pattern. */
    int (*matches)(const cmb_host *host, const char *pattern, const char *text);

    /* From ABI 1.1 on. */

    /* The name of a family's plugin, in alphabetical order from 0, valid until the next call; NULL after the
     * last. */
    const char *(*plugin_name)(const cmb_host *host, const char *family, size_t index);

    /* Calls "family.name.function" of another plugin, which logs and fails as this node. The result starts
     * zeroed; free it with cmb_message_free, also after a failure. */
    cmb_status (*call)(const cmb_host *host, const char *function, const cmb_type *argument_type,
                       const void *argument, const cmb_type *result_type, void *result);

    /* In start: a file or folder that this node may write, named as for `create`. If that would replace a
     * file which the run reads, the run is refused before its first tick. */
    void (*announce)(const cmb_host *host, const char *name);

    /* In start: a file that this node reads, and that none of its path parameters names or holds. */
    void (*reads)(const cmb_host *host, const char *path);

    /* From start on: whether an input has a producer. `slot` is its address, as in &self->ego. */
    bool (*wired)(const cmb_host *host, const void *slot);

    /* From start on: whether an output has a reader, or a script steps the run and may look at it. One that
     * is not read may be left unwritten. */
    bool (*is_read)(const cmb_host *host, const void *output);
};

#define cmb_fail(host, ...) ((host)->fail((host), CMB_FAILED, __VA_ARGS__))
#define cmb_refuse(host, ...) ((host)->fail((host), CMB_BAD_INPUT, __VA_ARGS__))
#define cmb_warn(host, ...) ((host)->log((host), CMB_LOG_WARNING, __VA_ARGS__))
#define cmb_inform(host, ...) ((host)->log((host), CMB_LOG_INFO, __VA_ARGS__))
#define cmb_note(host, ...) ((host)->log((host), CMB_LOG_NOTE, __VA_ARGS__))

#endif
