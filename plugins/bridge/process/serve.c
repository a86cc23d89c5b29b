/* The copy has a copy of the kernel too, which still finds types and plugins. The services that
 * change the run are replaced by events. */
#include "serve.h"
#include "wire.h"

#include <camber/cdr.h>
#include <camber/reflect.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct {
    const cmb_type *type;
    void *message;
    bool fresh;
} received;

typedef struct {
    FILE *file;
    char *name;
} open_file;

typedef struct {
    host_label label;
    guest *guest;
    wire wire;
    int arena;
    const uint8_t *mapped;
    size_t mapped_size;
    wire_request request, answer;
    wire_reply reply;
    size_t events_made; /* that hold memory */
    char failure[2048];
    received *messages;
    cmb_message *many;
    size_t message_count;
    bool *withheld;
    open_file *files;
    size_t file_count;
    cmb_metric *metrics;
} server;

static server *server_of(const cmb_host *host)
{
    return (server *)host->node;
}

static wire_event *add_event(server *self, uint32_t kind, const char *text, double number)
{
    if (self->reply.event_count == self->events_made)
        CMB_PUSH(self->reply.events, self->events_made, (wire_event){0});
    wire_event *event = &self->reply.events[self->reply.event_count++];
    char *own = cmb_reserve((char *)event->text, strlen(text) + 1, 1);
    *event = (wire_event){kind, memcpy(own, text, strlen(text) + 1), number, event->bytes, 0};
    return event;
}

static void exchange(server *self, uint32_t status, wire_request *next)
{
    self->reply.status = status;
    self->reply.failure = self->failure;
    wire_result result = wire_send(&self->wire, &wire_reply_type, &self->reply) ? WIRE_WAITING : WIRE_CLOSED;
    self->reply.event_count = 0;
    while (result == WIRE_WAITING)
        result = wire_receive(&self->wire, &wire_request_type, next);
    if (result != WIRE_OK)
        _exit(1);
}

static cmb_status fail(const cmb_host *host, cmb_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(server_of(host)->failure, sizeof server_of(host)->failure, format, arguments);
    va_end(arguments);
    return status == CMB_BAD_INPUT ? status : CMB_FAILED;
}

static void add_formatted(const cmb_host *host, uint32_t kind, double number, const char *format,
                          va_list arguments)
{
    char text[4096];
    vsnprintf(text, sizeof text, format, arguments);
    add_event(server_of(host), kind, text, number);
}

static void log_text(const cmb_host *host, cmb_log_level level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted(host, EVENT_LOG, level == CMB_LOG_ERROR ? CMB_LOG_WARNING : level, format, arguments);
    va_end(arguments);
}

static void conclude(const cmb_host *host, bool reached, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_formatted(host, EVENT_CONCLUDE, reached, format, arguments);
    va_end(arguments);
}

static void set_metric(const cmb_host *host, const char *name, double value)
{
    add_event(server_of(host), EVENT_METRIC, name, value);
}

static void announce(const cmb_host *host, const char *name)
{
    add_event(server_of(host), EVENT_ANNOUNCE, name, 0);
}

static void reads(const cmb_host *host, const char *path)
{
    add_event(server_of(host), EVENT_READS, path, 0);
}

static const cmb_metric *list_metrics(const cmb_host *host, size_t *count)
{
    server *self = server_of(host);
    add_event(self, EVENT_METRICS, "", 0);
    exchange(self, STATUS_ASKING, &self->answer);
    *count = self->answer.metric_count;
    CMB_RESERVE(self->metrics, *count);
    for (size_t i = 0; i < *count; i++)
        self->metrics[i] = (cmb_metric){self->answer.metrics[i].text, self->answer.metrics[i].number};
    return self->metrics;
}

static const char *describe(const cmb_host *host, const char *topic)
{
    server *self = server_of(host);
    add_event(self, EVENT_DESCRIBE, topic, 0);
    exchange(self, STATUS_ASKING, &self->answer);
    return *self->answer.text ? self->answer.text : NULL;
}

static void run_tasks(const cmb_host *host, size_t count, cmb_task *task, void *context)
{
    (void)host;
    for (size_t index = 0; index < count; index++)
        task(context, index, 0);
}

static bool fresh(const cmb_host *host, const void *message)
{
    const server *self = server_of(host);
    for (size_t i = 0; message && i < self->message_count; i++)
        if (self->messages[i].message == message)
            return self->messages[i].fresh;
    return false;
}

static void withhold(const cmb_host *host, const void *message)
{
    const server *self = server_of(host);
    for (size_t i = 0; i < self->guest->output_count; i++)
        self->withheld[i] |= self->guest->outputs[i].own == message;
}

static bool is_read(const cmb_host *host, const void *message)
{
    (void)host, (void)message;
    return true;
}

static FILE *create_file(const cmb_host *host, const char *name)
{
    server *self = server_of(host);
    FILE *file = host->output_folder ? tmpfile() : NULL;
    if (file)
        CMB_PUSH(self->files, self->file_count, (open_file){file, cmb_copy_text(name)});
    else
        cmb_fail(host, "%s cannot be written: there is no output folder, or no room for a temporary file",
                 name);
    return file;
}

static cmb_status close_file(const cmb_host *host, FILE *file)
{
    server *self = server_of(host);
    for (open_file *entry = self->files; file && entry < self->files + self->file_count; entry++) {
        if (entry->file != file)
            continue;
        wire_event *event = add_event(self, EVENT_FILE, entry->name, 0);
        long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
        event->size = size > 0 ? (size_t)size : 0;
        bool whole = size >= 0 && !ferror(file) && fseek(file, 0, SEEK_SET) == 0 &&
                     fread(CMB_RESERVE(event->bytes, event->size), 1, event->size, file) == event->size;
        fclose(file);
        entry->file = NULL;
        return whole ? CMB_OK : cmb_fail(host, "%s cannot be written", entry->name);
    }
    return cmb_fail(host, "it closed a file that the host did not open");
}

/* An input of any type still lists the producers that it had when the process was copied. */
static const cmb_type *type_of(const guest_input *port, const wire_input *given, const cmb_host *host)
{
    const cmb_messages *before = port->type ? NULL : port->slot;
    for (size_t i = 0; before && i < before->count; i++)
        if (strcmp(before->items[i].type->name, given->type) == 0)
            return before->items[i].type;
    return port->type ? port->type : host->find_type(host, given->type);
}

static void take_message(server *self, received *kept, const wire_input *given, const cmb_host *host)
{
    if (!kept->type || strcmp(kept->type->name, given->type) != 0) {
        kept->type = type_of(&self->guest->inputs[given->port], given, host);
        if (!kept->type)
            _exit(1);
        kept->message = cmb_alloc(1, kept->type->size);
    }
    kept->fresh = given->fresh;
    if (given->changed)
        cmb_cdr_read(&(cmb_cdr_reader){.data = self->mapped + given->offset, .size = given->size}, kept->type,
                     kept->message);
}

static void bind_inputs(server *self, const cmb_host *host)
{
    const wire_request *request = &self->request;
    if (request->arena_size > self->mapped_size) {
        self->mapped_size = request->arena_size;
        self->mapped = mmap(NULL, self->mapped_size, PROT_READ, MAP_SHARED, self->arena, 0);
    }
    while (self->message_count < request->input_count)
        CMB_PUSH(self->messages, self->message_count, (received){0});
    for (size_t i = 0; i < request->input_count; i++)
        take_message(self, &self->messages[i], &request->inputs[i], host);
    CMB_RESERVE(self->many, request->input_count);
    for (size_t port = 0, next = 0; port < self->guest->input_count; port++) {
        size_t first = next;
        for (; next < request->input_count && request->inputs[next].port == port; next++) {
            const wire_input *given = &request->inputs[next];
            self->many[next] =
                (cmb_message){given->present ? self->messages[next].message : NULL, self->messages[next].type,
                              given->node, given->output, given->fresh};
        }
        const guest_input *input = &self->guest->inputs[port];
        if (input->flags & CMB_PORT_MANY)
            *(cmb_messages *)input->slot = (cmb_messages){self->many + first, next - first};
        else
            *(const void **)input->slot = next > first ? self->many[first].data : NULL;
    }
}

static void give_outputs(server *self)
{
    for (size_t i = 0; i < self->guest->output_count; i++) {
        if (self->withheld[i])
            continue;
        wire_event *event = add_event(self, EVENT_OUTPUT, "", (double)i);
        cmb_bytes bytes = {event->bytes, 0};
        encode(&bytes, self->guest->outputs[i].type, self->guest->outputs[i].own);
        event->bytes = bytes.data;
        event->size = bytes.size;
    }
}

static cmb_status answer_call(server *self, cmb_host *host)
{
    const cmb_plugin *plugin = &self->guest->plugin;
    void *state = self->guest->state;
    uint32_t call = self->request.call;
    host->tick = self->request.tick;
    host->time = self->request.time;
    if (call == CALL_START)
        return plugin->start ? plugin->start(state, host) : CMB_OK;
    if (call == CALL_ADVANCE)
        return plugin->advance(state, host, &self->reply.time);
    bind_inputs(self, host);
    memset(self->withheld, 0, self->guest->output_count);
    cmb_callback *callback = call == CALL_STEP ? plugin->step : plugin->finish;
    cmb_status status = callback ? callback(state, host) : CMB_IDLE;
    for (size_t i = 0; call == CALL_FINISH && status <= CMB_IDLE && i < self->file_count; i++)
        if (self->files[i].file && close_file(host, self->files[i].file) != CMB_OK)
            status = CMB_FAILED;
    if (status == CMB_OK)
        give_outputs(self);
    return status;
}

void serve(guest *library, const cmb_host *host, int socket, int arena)
{
    server self = {.guest = library,
                   .wire.socket = socket,
                   .arena = arena,
                   .withheld = CMB_NEW(bool, library->output_count)};
    cmb_host *own = host_relabel(host, &self.label);
    own->threads = 1;
    own->fail = fail;
    own->log = log_text;
    own->conclude = conclude;
    own->metric = set_metric;
    own->metrics = list_metrics;
    own->parallel_for = run_tasks;
    own->fresh = fresh;
    own->withhold = withhold;
    own->create = create_file;
    own->close = close_file;
    own->describe = describe;
    own->announce = announce;
    own->reads = reads;
    own->is_read = is_read;
    wire_result result = WIRE_WAITING;
    while (result == WIRE_WAITING)
        result = wire_receive(&self.wire, &wire_request_type, &self.request);
    while (result == WIRE_OK && self.request.call != CALL_END)
        exchange(&self, answer_call(&self, own), &self.request);
    if (library->plugin.destroy)
        library->plugin.destroy(library->state);
    fflush(stdout);
    _exit(0);
}
