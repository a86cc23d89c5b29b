#include <camber/harness.h>
#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <math.h>
#include <stdarg.h>

typedef struct {
    const char *name;
    const cmb_type *type;
    uint32_t flags;
    void *address; /* an input's slot, an output's message */
    cmb_message *many;
    bool is_output;
} port;

struct cmb_harness {
    cmb_host host;
    const cmb_plugin *plugin;
    char *state;
    port *ports;
    cmb_metric *metrics;
    void **owned;
    size_t port_count, metric_count, owned_count;
    bool started;
    char message[1024];
};

static cmb_harness *harness_of(const cmb_host *host)
{
    return (cmb_harness *)host;
}

static void *own(cmb_harness *self, void *block)
{
    CMB_PUSH(self->owned, self->owned_count, block);
    return block;
}

_Noreturn static void misuse(const cmb_harness *self, const char *what, const char *name)
{
    fprintf(stderr, "%s: %s '%s'\n", self->plugin->name, what, name);
    abort();
}

#define KEEP_MESSAGE(host, format)                                                                           \
    va_list arguments;                                                                                       \
    va_start(arguments, format);                                                                             \
    vsnprintf(harness_of(host)->message, sizeof harness_of(host)->message, format, arguments);               \
    va_end(arguments)

static void keep_warning(const cmb_host *host, cmb_log_level level, const char *format, ...)
{
    if (level > CMB_LOG_WARNING)
        return;
    KEEP_MESSAGE(host, format);
}

static cmb_status fail(const cmb_host *host, cmb_status status, const char *format, ...)
{
    KEEP_MESSAGE(host, format);
    return status;
}

static void conclude(const cmb_host *host, bool reached, const char *format, ...)
{
    host->metric(host, "reached", reached);
    KEEP_MESSAGE(host, format);
}

static cmb_metric *find_metric(const cmb_harness *self, const char *name)
{
    for (size_t i = 0; i < self->metric_count; i++)
        if (strcmp(self->metrics[i].name, name) == 0)
            return &self->metrics[i];
    return NULL;
}

static void set_metric(const cmb_host *host, const char *name, double value)
{
    cmb_harness *self = harness_of(host);
    cmb_metric *metric = find_metric(self, name);
    if (metric)
        metric->value = value;
    else
        CMB_PUSH(self->metrics, self->metric_count, (cmb_metric){own(self, cmb_copy_text(name)), value});
}

static const cmb_metric *list_metrics(const cmb_host *host, size_t *count)
{
    *count = harness_of(host)->metric_count;
    return harness_of(host)->metrics;
}

static void progress(const cmb_host *host, double share)
{
    host->metric(host, "progress", share);
}

/* Backwards, so that a task which leans on the order shows it. */
static void run_tasks(const cmb_host *host, size_t count, cmb_task *task, void *context)
{
    while (count-- > 0)
        task(context, count, (unsigned)(count % host->threads));
}

static bool fresh(const cmb_host *host, const void *input)
{
    (void)host;
    return input != NULL;
}

static void withhold(const cmb_host *host, const void *output)
{
    (void)host;
    (void)output;
}

static FILE *create_file(const cmb_host *host, const char *name)
{
    (void)host;
    (void)name;
    return tmpfile();
}

static cmb_status close_file(const cmb_host *host, FILE *file)
{
    return fclose(file) == 0 ? CMB_OK : cmb_fail(host, "a file was not written");
}

static const cmb_type *find_type(const cmb_host *host, const char *name)
{
    for (const cmb_type *const *type = harness_of(host)->plugin->types; type && *type; type++)
        if (strcmp((*type)->name, name) == 0)
            return *type;
    return NULL;
}

static void add_input(const cmb_host *host, const char *name, const cmb_type *type, uint32_t flags,
                      void *slot)
{
    cmb_harness *self = harness_of(host);
    port input = {own(self, cmb_copy_text(name)), type, flags, slot, NULL, false};
    CMB_PUSH(self->ports, self->port_count, input);
}

static void *add_output(const cmb_host *host, const char *name, const cmb_type *type)
{
    cmb_harness *self = harness_of(host);
    port output = {own(self, cmb_copy_text(name)), type, 0, own(self, cmb_alloc(1, type->size)), NULL, true};
    CMB_PUSH(self->ports, self->port_count, output);
    return output.address;
}

static const char *describe(const cmb_host *host, const char *topic)
{
    (void)host;
    return cmb_choice_index("config|graph|summary", topic) < 0 ? NULL : "{}";
}

/* Plain text stands in for a pattern. */
static int matches(const cmb_host *host, const char *pattern, const char *text)
{
    (void)host;
    return strstr(text, pattern) != NULL;
}

/* No other plugin is installed here. */
static const char *plugin_name(const cmb_host *host, const char *family, size_t index)
{
    (void)host, (void)family, (void)index;
    return NULL;
}

static cmb_status call_other(const cmb_host *host, const char *function, const cmb_type *argument_type,
                             const void *argument, const cmb_type *result_type, void *result)
{
    (void)argument_type, (void)argument, (void)result_type, (void)result;
    return cmb_refuse(host, "the harness holds one plugin, so it cannot call %s", function);
}

/* An input counts as wired once a test has given it a message. */
static bool wired(const cmb_host *host, const void *slot)
{
    (void)host;
    return *(const void *const *)slot != NULL;
}

static bool is_read(const cmb_host *host, const void *output)
{
    (void)host, (void)output;
    return true;
}

static void ignore_file(const cmb_host *host, const char *name)
{
    (void)host, (void)name;
}

static const cmb_param *find_param(const cmb_harness *self, const char *name)
{
    for (const cmb_param *param = self->plugin->params; param && param->name; param++) {
        const char *dot = strrchr(param->name, '.');
        if (strcmp(dot ? dot + 1 : param->name, name) == 0)
            return param;
    }
    misuse(self, "no parameter", name);
}

static double number_in(const cmb_harness *self, const char *text)
{
    double number;
    if (!cmb_parse_number(text, &number))
        misuse(self, "not a number:", text);
    return number;
}

static void set_number(void *slot, cmb_param_kind kind, double number)
{
    if (kind == CMB_PARAM_REAL)
        *(double *)slot = number;
    else if (kind == CMB_PARAM_FLAG)
        *(bool *)slot = number != 0;
    else
        *(int *)slot = isnan(number) ? 0 : (int)number;
}

static void set_list(cmb_harness *self, void *slot, cmb_param_kind kind, char *text)
{
    size_t count = 0;
    double *reals = own(self, CMB_NEW(double, strlen(text)));
    const char **texts = own(self, CMB_NEW(const char *, strlen(text)));
    for (char *word; (word = cmb_next_word(&text, ",")); count++) {
        texts[count] = cmb_trim(word);
        reals[count] = kind == CMB_PARAM_REALS ? number_in(self, texts[count]) : 0;
    }
    if (kind == CMB_PARAM_REALS)
        *(cmb_reals *)slot = (cmb_reals){reals, count};
    else
        *(cmb_texts *)slot = (cmb_texts){texts, count};
}

static void set_from_text(cmb_harness *self, const cmb_param *param, const char *value)
{
    void *slot = self->state + param->offset;
    char *text = own(self, cmb_copy_text(value));
    if (param->kind == CMB_PARAM_REAL || param->kind == CMB_PARAM_INT) {
        set_number(slot, param->kind, number_in(self, text));
    } else if (param->kind == CMB_PARAM_FLAG || param->kind == CMB_PARAM_CHOICE) {
        int index = cmb_choice_index(param->choices ? param->choices : "false|true", text);
        if (index < 0)
            misuse(self, "no such choice:", text);
        set_number(slot, param->kind, index);
    } else if (param->kind == CMB_PARAM_REALS || param->kind == CMB_PARAM_TEXTS) {
        set_list(self, slot, param->kind, text);
    } else if (param->kind != CMB_PARAM_TABLE) {
        *(const char **)slot = *text || param->kind == CMB_PARAM_TEXT ? text : NULL;
    } else if (*text) {
        cmb_value *path = own(self, CMB_NEW(cmb_value, 1));
        *path = (cmb_value){.kind = CMB_VALUE_TEXT, .key = param->name, .text = text};
        *(const cmb_value **)slot = path;
    }
}

void cmb_harness_set(cmb_harness *harness, const char *param, const char *value)
{
    set_from_text(harness, find_param(harness, param), value);
}

void cmb_harness_set_table(cmb_harness *harness, const char *param, const cmb_value *table)
{
    *(const cmb_value **)(harness->state + find_param(harness, param)->offset) = table;
}

cmb_harness *cmb_harness_open(const cmb_plugin *plugin)
{
    cmb_harness *self = CMB_NEW(cmb_harness, 1);
    self->host = (cmb_host){.size = sizeof(cmb_host),
                            .threads = 2,
                            .node = "test",
                            .output_folder = ".",
                            .seed = 1,
                            .log = keep_warning,
                            .fail = fail,
                            .conclude = conclude,
                            .metric = set_metric,
                            .metrics = list_metrics,
                            .progress = progress,
                            .parallel_for = run_tasks,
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
                            .call = call_other,
                            .announce = ignore_file,
                            .reads = ignore_file,
                            .wired = wired,
                            .is_read = is_read};
    self->plugin = plugin;
    self->state = own(self, cmb_alloc(1, plugin->state_size));
    for (const cmb_param *param = plugin->params; param && param->name; param++) {
        if (param->kind <= CMB_PARAM_FLAG)
            set_number(self->state + param->offset, param->kind, param->number);
        else if (param->text)
            set_from_text(self, param, param->text);
    }
    for (const cmb_port *input = plugin->inputs; input && input->name; input++)
        add_input(&self->host, input->name, input->type, input->flags, self->state + input->offset);
    for (const cmb_port *output = plugin->outputs; output && output->name; output++)
        *(void **)(self->state + output->offset) = add_output(&self->host, output->name, output->type);
    return self;
}

void cmb_harness_close(cmb_harness *harness)
{
    if (harness->plugin->destroy)
        harness->plugin->destroy(harness->state);
    for (size_t i = 0; i < harness->port_count; i++)
        free(harness->ports[i].many);
    for (size_t i = 0; i < harness->owned_count; i++)
        free(harness->owned[i]);
    free(harness->owned);
    free(harness->ports);
    free(harness->metrics);
    free(harness);
}

static port *find_port(const cmb_harness *self, const char *name, bool is_output)
{
    for (size_t i = 0; i < self->port_count; i++)
        if (self->ports[i].is_output == is_output && strcmp(self->ports[i].name, name) == 0)
            return &self->ports[i];
    misuse(self, is_output ? "no output" : "no input", name);
}

void cmb_harness_input(cmb_harness *harness, const char *port_name, const cmb_type *type, const void *message)
{
    port *input = find_port(harness, port_name, false);
    if (type && input->type && !cmb_type_is(type, input->type))
        misuse(harness, "another type is taken by", port_name);
    if (!(input->flags & CMB_PORT_MANY)) {
        *(const void **)input->address = message;
        return;
    }
    cmb_messages *all = input->address;
    CMB_PUSH(input->many, all->count,
             (cmb_message){message, type ? type : input->type, "given", input->name, true});
    all->items = input->many;
}

const void *cmb_harness_output(const cmb_harness *harness, const char *port_name)
{
    return find_port(harness, port_name, true)->address;
}

static cmb_status call(cmb_harness *self, cmb_callback *callback)
{
    return callback ? callback(self->state, &self->host) : CMB_OK;
}

cmb_status cmb_harness_start(cmb_harness *harness)
{
    harness->started = true;
    cmb_status status = call(harness, harness->plugin->configure);
    return status == CMB_OK ? call(harness, harness->plugin->start) : status;
}

cmb_status cmb_harness_step(cmb_harness *harness, double time)
{
    cmb_status status = harness->started ? CMB_OK : cmb_harness_start(harness);
    if (status == CMB_OK && harness->plugin->advance)
        status = harness->plugin->advance(harness->state, &harness->host, &time);
    if (status != CMB_OK)
        return status;
    for (const port *input = harness->ports; input < harness->ports + harness->port_count; input++)
        if (!input->is_output && !(input->flags & (CMB_PORT_OPTIONAL | CMB_PORT_MANY)) &&
            !*(void **)input->address)
            misuse(harness, "nothing is wired to", input->name);
    harness->host.time = time;
    status = call(harness, harness->plugin->step);
    harness->host.tick++;
    return status;
}

cmb_status cmb_harness_finish(cmb_harness *harness)
{
    return call(harness, harness->plugin->finish);
}

const char *cmb_harness_message(const cmb_harness *harness)
{
    return harness->message;
}

double cmb_harness_metric(const cmb_harness *harness, const char *name)
{
    const cmb_metric *metric = find_metric(harness, name);
    return metric ? metric->value : NAN;
}

cmb_host *cmb_harness_host(cmb_harness *harness)
{
    return &harness->host;
}
