#include "host.h"
#include "console.h"
#include "files.h"
#include "pattern.h"
#include <camber/reflect.h>

#include <stdarg.h>

#define FORMAT_INTO(buffer, format)                                                                          \
    va_list arguments;                                                                                       \
    va_start(arguments, format);                                                                             \
    vsnprintf(buffer, sizeof(buffer), format, arguments);                                                    \
    va_end(arguments)

enum { MOST_EVENTS = 2000 }; /* that are kept of one node */

static node *node_of(const cmb_host *host)
{
    return (node *)host;
}

static answer ask(const cmb_host *host, const char *topic, const char *subject)
{
    return node_of(host)->run->ask(node_of(host), topic, subject, 0);
}

static void keep_event(node *self, cmb_log_level level, const char *text)
{
    run *owner = self->run;
    text = ++self->event_count < MOST_EVENTS ? text : "its further events are not kept";
    CMB_PUSH(owner->events, owner->event_count,
             (run_event){owner->time - owner->first_time, level, arena_text(&owner->owned, self->host.node),
                         arena_text(&owner->owned, text)});
}

static void log_text(const cmb_host *host, cmb_log_level level, const char *format, ...)
{
    char text[4096];
    cmb_log_level printed = level == CMB_LOG_NOTE ? CMB_LOG_DEBUG : level;
    bool is_kept =
        (level <= CMB_LOG_WARNING || level == CMB_LOG_NOTE) && node_of(host)->event_count < MOST_EVENTS;
    if (printed > console_level && !is_kept)
        return;
    FORMAT_INTO(text, format);
    console_log(printed, host->node, text);
    if (is_kept)
        keep_event(node_of(host), level, text);
}

static cmb_status fail(const cmb_host *host, cmb_status status, const char *format, ...)
{
    FORMAT_INTO(node_of(host)->failure, format);
    return status == CMB_BAD_INPUT ? status : CMB_FAILED;
}

static void conclude(const cmb_host *host, bool reached, const char *format, ...)
{
    run *owner = node_of(host)->run;
    if (owner->state != RUN_GOING && owner->state != RUN_ENDED)
        return;
    owner->state = reached ? RUN_REACHED : RUN_MISSED;
    FORMAT_INTO(owner->verdict, format);
}

static void set_metric(const cmb_host *host, const char *name, double value)
{
    run *owner = node_of(host)->run;
    size_t length = strlen(host->node);
    for (cmb_metric *metric = owner->metrics; metric < owner->metrics + owner->metric_count; metric++) {
        if (strncmp(metric->name, host->node, length) == 0 && metric->name[length] == '.' &&
            strcmp(metric->name + length + 1, name) == 0) {
            metric->value = value;
            return;
        }
    }
    const char *whole = arena_keep(&owner->owned, cmb_format("%s.%s", host->node, name));
    CMB_PUSH(owner->metrics, owner->metric_count, (cmb_metric){whole, value});
}

static const cmb_metric *list_metrics(const cmb_host *host, size_t *count)
{
    *count = node_of(host)->run->metric_count;
    return node_of(host)->run->metrics;
}

static void progress(const cmb_host *host, double share)
{
    console_progress(host->node, share);
}

static void parallel_for(const cmb_host *host, size_t count, cmb_task *task, void *context)
{
    pool_run(&node_of(host)->run->pool, host->threads, count, task, context);
}

static bool fresh(const cmb_host *host, const void *message)
{
    const node *self = node_of(host);
    for (const input *port = self->inputs; message && port < self->inputs + self->input_count; port++)
        for (size_t i = 0; i < port->count; i++)
            if (port->sources[i]->data == message)
                return port->sources[i]->written > self->last_ran;
    return false;
}

static bool wired(const cmb_host *host, const void *slot)
{
    const node *self = node_of(host);
    for (const input *port = self->inputs; port < self->inputs + self->input_count; port++)
        if (port->slot == slot)
            return port->count > 0;
    return false;
}

static bool is_read(const cmb_host *host, const void *message)
{
    const node *self = node_of(host);
    for (size_t i = 0; i < self->output_count; i++)
        if (self->outputs[i].storage == message)
            return self->outputs[i].face->has_reader || !self->run->unwatched;
    return false;
}

static void withhold(const cmb_host *host, const void *message)
{
    const node *self = node_of(host);
    for (size_t i = 0; i < self->output_count; i++)
        self->outputs[i].withheld |= self->outputs[i].storage == message;
}

static FILE *create_file(const cmb_host *host, const char *name)
{
    const char *objection =
        host->output_folder ? ask(host, "create", name).text : "the run has no output folder";
    if (objection) {
        cmb_fail(host, "%s cannot be written: %s", name, objection);
        return NULL;
    }
    cmb_error error = {0};
    char *path = name[0] == '/' ? cmb_copy_text(name) : cmb_format("%s/%s", host->output_folder, name);
    FILE *file = file_stage(node_of(host)->run, path, &error);
    free(path);
    if (!file)
        cmb_fail(host, "%s", error.text);
    return file;
}

static cmb_status close_file(const cmb_host *host, FILE *file)
{
    cmb_error error = {0};
    return file_close(file, &error) ? CMB_OK : cmb_fail(host, "%s", error.text);
}

static const cmb_type *find_type(const cmb_host *host, const char *name)
{
    return ask(host, "find_type", name).handle;
}

static const char *describe(const cmb_host *host, const char *topic)
{
    return ask(host, "describe", topic).text;
}

static void require_configuring(const node *self, const char *port)
{
    if (self->configuring)
        return;
    fprintf(stderr, "camber: port '%s' is added outside configure\n", port);
    abort();
}

static void add_input(const cmb_host *host, const char *name, const cmb_type *type, uint32_t flags,
                      void *slot)
{
    node *self = node_of(host);
    require_configuring(self, name);
    input port = {.flags = flags, .slot = slot, .name = arena_text(&self->owned, name), .type = type};
    CMB_PUSH(self->inputs, self->input_count, port);
}

static void *add_output(const cmb_host *host, const char *name, const cmb_type *type)
{
    node *self = node_of(host);
    require_configuring(self, name);
    channel port = {.storage = arena_keep(&self->owned, cmb_alloc(1, type->size)),
                    .name = arena_text(&self->owned, name),
                    .owner = self,
                    .type = type};
    CMB_PUSH(self->outputs, self->output_count, port);
    return port.storage;
}

static int matches(const cmb_host *host, const char *pattern, const char *text)
{
    (void)host;
    cmb_error ignored = {0};
    return pattern_matches(pattern, text, &ignored);
}

static const char *plugin_name(const cmb_host *host, const char *family, size_t index)
{
    return node_of(host)->run->ask(node_of(host), "family", family, index).text;
}

static bool same_layout(const cmb_type *type, const cmb_type *other)
{
    return cmb_type_is(type, other) && cmb_type_fingerprint(type) == cmb_type_fingerprint(other);
}

static cmb_status call(const cmb_host *host, const char *name, const cmb_type *argument_type,
                       const void *argument, const cmb_type *result_type, void *result)
{
    answer found = ask(host, "find_function", name);
    const cmb_function *function = found.handle;
    if (!function)
        return cmb_refuse(host, "%s", found.text ? found.text : name);
    if (!same_layout(function->argument, argument_type) || !same_layout(function->result, result_type))
        return cmb_refuse(host, "%s does not take this %s and give this %s; rebuild it", name,
                          argument_type->name, result_type->name);
    return function->call(argument, result, host);
}

static void announce(const cmb_host *host, const char *name)
{
    ask(host, "announce", name);
}

static void reads(const cmb_host *host, const char *path)
{
    ask(host, "reads", path);
}

void host_init(node *self, const char *name)
{
    const run *owner = self->run;
    self->host = (cmb_host){
        .size = sizeof(cmb_host),
        .threads = owner->threads,
        .node = arena_text(&self->owned, name),
        .output_folder = owner->output_folder,
        .seed = cmb_hash(cmb_hash(CMB_HASH_START, &owner->seed, sizeof owner->seed), name, strlen(name)),
        .tick = owner->ticks,
        .time = owner->time,
        .log = log_text,
        .fail = fail,
        .conclude = conclude,
        .metric = set_metric,
        .metrics = list_metrics,
        .progress = progress,
        .parallel_for = parallel_for,
        .fresh = fresh,
        .withhold = withhold,
        .create = create_file,
        .close = close_file,
        .find_type = find_type,
        .add_input = add_input,
        .add_output = add_output,
        .describe = describe,
        .matches = matches,
        .plugin_name = plugin_name,
        .call = call,
        .announce = announce,
        .reads = reads,
        .wired = wired,
        .is_read = is_read,
    };
}
