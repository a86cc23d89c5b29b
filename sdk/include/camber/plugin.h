/* The plugin ABI. A plugin exports one symbol, `camber_plugin`, which CMB_PLUGIN defines. */
#ifndef CAMBER_PLUGIN_H
#define CAMBER_PLUGIN_H

#include <camber/host.h>
#include <camber/value.h>

/* A kernel loads plugins of its own major version and of its minor version or an earlier one. */
#define CMB_ABI_MAJOR 1
#define CMB_ABI_MINOR 1

typedef struct {
    const double *items;
    size_t count;
} cmb_reals;

typedef struct {
    const char *const *items;
    size_t count;
} cmb_texts;

typedef enum {
    CMB_PARAM_REAL,   /* double */
    CMB_PARAM_INT,    /* int */
    CMB_PARAM_FLAG,   /* bool */
    CMB_PARAM_CHOICE, /* int: the place in `choices` */
    CMB_PARAM_TEXT,   /* const char * */
    CMB_PARAM_PATH,   /* const char *, resolved against the file that wrote it */
    CMB_PARAM_REALS,  /* cmb_reals */
    CMB_PARAM_TEXTS,  /* cmb_texts */
    CMB_PARAM_TABLE   /* const cmb_value *: a table, the value of a .lua file, or another file's path */
} cmb_param_kind;

typedef struct {
    const char *name; /* the member's name after its last dot */
    cmb_param_kind kind;
    uint32_t offset;
    double number;    /* the default of a number or flag */
    double min, max;  /* of a number, or of a list's length */
    const char *text; /* the default of any other kind; "" is none, empty or NULL */
    const char *choices, *unit, *doc;
} cmb_param;

/* As a default: the config must give the parameter. */
#define CMB_REQUIRED NULL
#define CMB_REQUIRED_NUMBER __builtin_nan("")

enum {
    CMB_PORT_OPTIONAL = 1, /* NULL while unwired or unwritten */
    CMB_PORT_MANY = 2,     /* a cmb_messages of none or more; with no type, of any type */
    CMB_PORT_TRUTH = 4,    /* may be wired to ground truth */

    /* An output of an ordinary type that is made from ground truth, as an exact map or route is. It may be
     * wired to anything, and the graph, the summary and the report say where it is. */
    CMB_PORT_PRIVILEGED = 8,

    /* An optional input that a plugin gained after its release, and that must break no earlier config. Unless
     * `from` names it, it stays unwired with a warning where it would be ambiguous or close a cycle. */
    CMB_PORT_ADDED = 16
};

typedef struct {
    const char *name;
    const cmb_type *type;
    uint32_t offset, flags;
} cmb_port;

/* Called from Lua as camber.call("family.name.function", { ... }), with no pipeline. Fields that the
 * caller leaves out are zero. The host frees the result's arrays and strings, also after a failure. */
typedef struct {
    const char *name, *doc;
    const cmb_type *argument, *result;
    cmb_status (*call)(const void *argument, void *result, const cmb_host *host);
} cmb_function;

/* What a figure that goes to host->metric means. A `*` in the name stands for any text. */
typedef struct {
    const char *name, *unit, *doc;
} cmb_metric_info;

enum {
    /* Numbers, flags and choices are read at each step, so a script may change them in place. Without
     * this flag a change starts the node anew. */
    CMB_TUNABLE = 1,

    /* It owns the clock only where no other node does, as in a replay. Else advance is never called. */
    CMB_SPARE_CLOCK = 2
};

typedef cmb_status cmb_callback(void *state, const cmb_host *host);

/* Each list ends with a zeroed entry. Every callback is optional. */
typedef struct {
    uint16_t abi_major, abi_minor;
    uint32_t size;
    const char *name, *summary;
    size_t state_size;
    const cmb_param *params;
    const cmb_port *inputs, *outputs;
    const cmb_function *functions;
    const cmb_type *const *types; /* that it knows beyond its ports, as behind an input of any type */
    uint32_t flags;

    /* Once, on a zeroed state with parameters and outputs set: checks parameters against each other and
     * adds ports. `camber check` calls it, perhaps with no input file. */
    cmb_callback *configure;

    /* Once, when the whole graph is sound: reads files. No input exists yet, and it writes no file. */
    cmb_callback *start;

    /* Makes the node the clock's owner. Before each tick: gives its time, which must rise, or returns
     * CMB_END; or CMB_IDLE, to be asked again, so that a wait does not hold up Ctrl-C. The tick may never
     * run, so it changes no output. */
    cmb_status (*advance)(void *state, const cmb_host *host, double *time);

    /* In a tick. Inputs are valid until it returns, so an output never points into one. */
    cmb_callback *step;

    /* Once, after the last tick of a run that did not fail, in the order of the tick. Inputs hold their
     * last messages; even a required one is NULL if it was never written. */
    cmb_callback *finish;

    /* Always, last, even if configure or start failed or never ran. Outputs are still there to free. */
    void (*destroy)(void *state);

    /* From ABI 1.1 on. */
    const cmb_metric_info *metrics;
} cmb_plugin;

// clang-format off
#define CMB_SLOT_(owner, member, type) CMB_OFFSET_(owner, member, &CMB_MEMBER_(owner, member), type)

#define CMB_REAL(owner, member, standard, min, max, unit, doc)                                               \
    {#member, CMB_PARAM_REAL, CMB_SLOT_(owner, member, double), standard, min, max, NULL, NULL, unit, doc}
#define CMB_INT(owner, member, standard, min, max, unit, doc)                                                \
    {#member, CMB_PARAM_INT, CMB_SLOT_(owner, member, int), standard, min, max, NULL, NULL, unit, doc}
#define CMB_FLAG(owner, member, standard, doc)                                                               \
    {#member, CMB_PARAM_FLAG, CMB_SLOT_(owner, member, bool), standard, 0, 1, NULL, NULL, "", doc}
#define CMB_CHOICE(owner, member, standard, choices, doc)                                                    \
    {#member, CMB_PARAM_CHOICE, CMB_SLOT_(owner, member, int), 0, 0, 0, standard, choices, "", doc}
#define CMB_TEXT(owner, member, standard, doc)                                                               \
    {#member, CMB_PARAM_TEXT, CMB_SLOT_(owner, member, const char *), 0, 0, 0, standard, NULL, "", doc}
/* A default path is sought beside the plugin, then among the installed configs. */
#define CMB_PATH(owner, member, standard, doc)                                                               \
    {#member, CMB_PARAM_PATH, CMB_SLOT_(owner, member, const char *), 0, 0, 0, standard, NULL, "", doc}
/* A list's default is written "30, 50, 70". */
#define CMB_REALS(owner, member, standard, fewest, most, unit, doc)                                          \
    {#member, CMB_PARAM_REALS, CMB_SLOT_(owner, member, cmb_reals), 0, fewest, most, standard, NULL, unit, doc}
#define CMB_TEXTS(owner, member, standard, doc)                                                              \
    {#member, CMB_PARAM_TEXTS, CMB_SLOT_(owner, member, cmb_texts), 0, 0, 1e6, standard, NULL, "", doc}
#define CMB_TABLE(owner, member, standard, doc)                                                              \
    {#member, CMB_PARAM_TABLE, CMB_SLOT_(owner, member, const cmb_value *), 0, 0, 0, standard, NULL, "", doc}

#define CMB_PORT_WITH(owner, member, type, flags)                                                            \
    {#member, &type##_type, CMB_OFFSET_(owner, member, CMB_MEMBER_(owner, member), type), flags}
#define CMB_PORT(owner, member, type) CMB_PORT_WITH(owner, member, type, 0)
#define CMB_OPTIONAL(owner, member, type) CMB_PORT_WITH(owner, member, type, CMB_PORT_OPTIONAL)
#define CMB_ADDED(owner, member, type) CMB_PORT_WITH(owner, member, type, CMB_PORT_OPTIONAL | CMB_PORT_ADDED)
#define CMB_TRUTH(owner, member, type) CMB_PORT_WITH(owner, member, type, CMB_PORT_TRUTH)
#define CMB_OPTIONAL_TRUTH(owner, member, type)                                                              \
    CMB_PORT_WITH(owner, member, type, CMB_PORT_OPTIONAL | CMB_PORT_TRUTH)
#define CMB_PRIVILEGED(owner, member, type) CMB_PORT_WITH(owner, member, type, CMB_PORT_PRIVILEGED)
#define CMB_MANY(owner, member, type)                                                                        \
    {#member, &type##_type, CMB_SLOT_(owner, member, cmb_messages), CMB_PORT_MANY}
#define CMB_ANY(owner, member, flags)                                                                        \
    {#member, NULL, CMB_SLOT_(owner, member, cmb_messages), CMB_PORT_MANY | (flags)}

#define CMB_METRIC(name, unit, doc) {name, unit, doc}
#define CMB_FUNCTION(name, call, argument, result, doc) {name, doc, &argument##_type, &result##_type, call}

#ifdef __cplusplus
#define CMB_LAST_ {}
#define CMB_EXPORT_ _Pragma("GCC diagnostic ignored \"-Wmissing-field-initializers\"") extern "C"
#else
#define CMB_LAST_ {0}
#define CMB_EXPORT_
#endif

#define CMB_PARAMS(...) .params = (const cmb_param[]){__VA_ARGS__, CMB_LAST_}
#define CMB_INPUTS(...) .inputs = (const cmb_port[]){__VA_ARGS__, CMB_LAST_}
#define CMB_OUTPUTS(...) .outputs = (const cmb_port[]){__VA_ARGS__, CMB_LAST_}
#define CMB_FUNCTIONS(...) .functions = (const cmb_function[]){__VA_ARGS__, CMB_LAST_}
#define CMB_METRICS(...) .metrics = (const cmb_metric_info[]){__VA_ARGS__, CMB_LAST_}
#define CMB_TYPES(...) .types = (const cmb_type *const[]){__VA_ARGS__, NULL}

/* `state` is the struct that holds one node's parameters, ports and memory. */
#define CMB_PLUGIN(state, plugin_name, plugin_summary, ...)                                                  \
    CMB_EXPORT_ __attribute__((visibility("default"))) const cmb_plugin camber_plugin = {                    \
        .abi_major = CMB_ABI_MAJOR, .abi_minor = CMB_ABI_MINOR, .size = sizeof(cmb_plugin),                  \
        .name = plugin_name, .summary = plugin_summary, .state_size = sizeof(state), __VA_ARGS__}
// clang-format on

#endif
