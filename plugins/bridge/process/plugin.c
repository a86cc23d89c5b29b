/* A node whose plugin runs in another process. Each callback becomes a request with the inputs, and the
 * reply's events are played to the host as if the plugin had called it. */
#include "child.h"
#include "inputs.h"

#include <camber/cdr.h>
#include <camber/grid.h>
#include <camber/reflect.h>

static const double PATIENCE = 30; /* times the limit of a step, for start and finish */

typedef struct {
    const char *library, *greeting;
    const cmb_value *params, *ports;
    cmb_texts command;
    double seconds;
    guest guest;
    child child;
    arena arena;
    wire_reply reply;
    bool *written;
    cmb_grid tiles;
    wire_event *metrics;
} bridge;

static cmb_status configure(void *state, const cmb_host *host)
{
    bridge *self = state;
    if (!self->library && !self->command.count)
        return cmb_refuse(host,
                          "it needs a `command`; a library is given to it by `isolate = true` on its node");
    cmb_status status = self->library ? guest_load(&self->guest, self->library, self->params, host)
                                      : guest_declare(&self->guest, self->ports, host);
    self->written = CMB_NEW(bool, self->guest.output_count);
    return status;
}

/* A program gives a grid as the tiles that changed, and is spared its index and revisions. */
static bool read_tiles(cmb_cdr_reader *reader, const cmb_type *type, void *message)
{
    if (!cmb_type_is(type, &cmb_grid_type))
        return false;
    cmb_grid *given = reader->context, *grid = message;
    cmb_cdr_read_fields(reader, type, given);
    size_t size = given->layer_count * CMB_TILE_CELLS;
    reader->failed |= !size || !(given->resolution > 0) ||
                      (grid->layer_count &&
                       (grid->layer_count != given->layer_count || grid->resolution != given->resolution));
    if (!reader->failed && !grid->layer_count) {
        cmb_grid_init(grid, given->resolution, given->layer_count, given->background);
    }
    for (const cmb_tile *tile = given->tiles; !reader->failed && tile < given->tiles + given->tile_count;
         tile++) {
        reader->failed = tile->cell_count != size;
        if (!reader->failed)
            memcpy(cmb_grid_touch(grid, tile->column, tile->row)->cells, tile->cells, size * sizeof(float));
    }
    return true;
}

static cmb_status take_output(bridge *self, const wire_event *event, const cmb_host *host)
{
    if (!(event->number >= 0 && event->number < (double)self->guest.output_count))
        return cmb_fail(host, "its process wrote an output that it does not have");
    const guest_output *port = &self->guest.outputs[(size_t)event->number];
    cmb_cdr_reader reader = {event->bytes, event->size, .intercept = self->library ? NULL : read_tiles,
                             .context = &self->tiles};
    cmb_cdr_read(&reader, port->type, port->message);
    self->written[(size_t)event->number] = true;
    if (reader.failed || reader.at != reader.size)
        return cmb_fail(host, "its output '%s' is no %s", port->name, port->type->name);
    return CMB_OK;
}

static cmb_status write_file(const wire_event *event, const cmb_host *host)
{
    FILE *file = host->create(host, event->text);
    if (file && event->size)
        fwrite(event->bytes, 1, event->size, file);
    return file ? host->close(host, file) : CMB_FAILED;
}

static void list_metrics(bridge *self, const cmb_host *host, wire_request *answer)
{
    const cmb_metric *metrics = host->metrics(host, &answer->metric_count);
    answer->metrics = CMB_RESERVE(self->metrics, answer->metric_count);
    for (size_t i = 0; i < answer->metric_count; i++)
        answer->metrics[i] = (wire_event){EVENT_METRIC, metrics[i].name, metrics[i].value, NULL, 0};
}

static cmb_log_level level_of(double number)
{
    for (cmb_log_level level = CMB_LOG_WARNING; level <= CMB_LOG_NOTE; level++)
        if (number == level)
            return level;
    return CMB_LOG_INFO;
}

static cmb_status play(bridge *self, const wire_event *event, const cmb_host *host, wire_request *answer)
{
    switch (event->kind) {
    case EVENT_OUTPUT:
        return take_output(self, event, host);
    case EVENT_FILE:
        return write_file(event, host);
    case EVENT_METRIC:
        host->metric(host, event->text, event->number);
        break;
    case EVENT_LOG:
        host->log(host, level_of(event->number), "%s", event->text);
        break;
    case EVENT_CONCLUDE:
        host->conclude(host, event->number != 0, "%s", event->text);
        break;
    case EVENT_ANNOUNCE:
        host->announce(host, event->text);
        break;
    case EVENT_READS:
        host->reads(host, event->text);
        break;
    case EVENT_DESCRIBE:
        answer->text = host->describe(host, event->text);
        break;
    case EVENT_METRICS:
        list_metrics(self, host, answer);
        break;
    default:
        return cmb_fail(host, "its process wrote an event of the unknown kind %u", event->kind);
    }
    return CMB_OK;
}

static cmb_status call(bridge *self, uint32_t which, const cmb_host *host)
{
    wire_request request = {which, host->seed, host->tick, host->time,
                            .text = which == CALL_START ? self->greeting : ""};
    double seconds = self->seconds * (which == CALL_START || which == CALL_FINISH ? PATIENCE : 1);
    if ((which == CALL_STEP || which == CALL_FINISH) &&
        !lay_inputs(&self->arena, self->child.arena, &self->guest, which == CALL_FINISH, host, &request))
        return cmb_fail(host, "there is no memory for its inputs");
    memset(self->written, 0, self->guest.output_count);
    cmb_error error = {0};
    const wire_reply *reply = &self->reply;
    do {
        if (!child_call(&self->child, &request, &self->reply, seconds, &error))
            return cmb_fail(host, "%s", error.text);
        request = (wire_request){.call = CALL_ANSWER};
        for (size_t i = 0; i < reply->event_count; i++)
            if (play(self, &reply->events[i], host, &request) != CMB_OK) {
                child_kill(&self->child);
                return CMB_FAILED;
            }
    } while (reply->status == STATUS_ASKING);
    if (reply->status >= CMB_FAILED || (reply->status == CMB_END && which != CALL_ADVANCE))
        return host->fail(host, reply->status == CMB_BAD_INPUT ? CMB_BAD_INPUT : CMB_FAILED, "%s",
                          reply->failure);
    return (cmb_status)reply->status;
}

static cmb_status start(void *state, const cmb_host *host)
{
    bridge *self = state;
    cmb_error error = {0};
    if (!child_start(&self->child, self->command, &self->guest, host, &error))
        return cmb_fail(host, "%s", error.text);
    return call(self, CALL_START, host);
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    cmb_status status = call(state, CALL_ADVANCE, host);
    *time = ((bridge *)state)->reply.time;
    return status;
}

static cmb_status step(void *state, const cmb_host *host)
{
    bridge *self = state;
    cmb_status status = call(self, CALL_STEP, host);
    for (size_t i = 0; i < self->guest.output_count; i++)
        if (!self->written[i])
            host->withhold(host, self->guest.outputs[i].message);
    return status;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    return call(state, CALL_FINISH, host);
}

static void destroy(void *state)
{
    bridge *self = state;
    child_end(&self->child);
    guest_free(&self->guest);
    arena_free(&self->arena);
    cmb_message_free(&wire_reply_type, &self->reply);
    cmb_message_free(&cmb_grid_type, &self->tiles);
    free(self->written);
    free(self->metrics);
}

CMB_PLUGIN(
    bridge, "bridge.process",
    "Runs a plugin in another process. It serves nodes with `isolate` and plugins in Python, and any program "
    "that speaks its protocol.",
    CMB_PARAMS(CMB_TEXTS(bridge, command, "", "a program and its arguments"),
               CMB_TABLE(bridge, ports, "",
                         "the program's `inputs` and `outputs`, as lists of { name =, type =, flags = }"),
               CMB_TEXT(bridge, greeting, "", "for the program, at the start"),
               CMB_PATH(bridge, library, "", "a plugin, in the place of a program"),
               CMB_TABLE(bridge, params, "", "that plugin's"),
               CMB_REAL(bridge, seconds, 5, 0.01, 1e6, "s",
                        "that a step may take; 30 times as long for start and finish"),
               CMB_REAL(bridge, child.megabytes, 4000, 1, 1e7, "MB", "of memory that the process may take")),
    .flags = CMB_SPARE_CLOCK, .configure = configure, .start = start, .advance = advance, .step = step,
    .finish = finish, .destroy = destroy);
