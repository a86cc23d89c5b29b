#include "compare.h"

#include "../common/bag/recorded.h"

#include <camber/memory.h>
#include <camber/reflect.h>

cmb_status list_contents(const void *argument, void *result, const cmb_host *host)
{
    const char *path = ((const recording_path *)argument)->path;
    recording_contents *contents = result;
    bag_file reader;
    cmb_status status =
        file_open(&reader, path ? path : "") ? CMB_OK : cmb_refuse(host, "%s", reader.error.text);
    contents->config = cmb_copy_text(reader.config ? reader.config : "");
    for (size_t i = 0; i < reader.channel_count; i++)
        CMB_PUSH(contents->topics, contents->count, cmb_copy_text(reader.channels[i].topic));
    file_close(&reader);
    return status;
}

typedef struct {
    char *name;
    const bag_channel *channels[2];
    const cmb_type *type;
    void *messages[2];
    bool written[2]; /* in this tick */
} shared_port;

typedef struct {
    bag_file readers[2];
    shared_port *ports;
    size_t port_count;
    cmb_grid scratch;
    first_difference *found;
} comparer;

static char *shown(const cmb_field *field, const char *element)
{
    if (field->kind != CMB_KIND_STRING)
        return cmb_format(field->kind == CMB_KIND_F32 ? "%.9g" : "%.17g",
                          cmb_number_at(field->kind, element));
    const char *text = *(const char *const *)element;
    return cmb_format("\"%s\"", text ? text : "");
}

static bool differ(const cmb_type *type, const void *a, const void *b, first_difference *found);

static bool elements_differ(const cmb_field *field, const char *a, const char *b, first_difference *found)
{
    if (field->type)
        return differ(field->type, a, b, found);
    if (field->kind == CMB_KIND_STRING ? strcmp(*(char *const *)a, *(char *const *)b) == 0
                                       : memcmp(a, b, cmb_field_stride(field)) == 0)
        return false;
    found->first = shown(field, a);
    found->second = shown(field, b);
    return true;
}

static void prepend_field(first_difference *found, const cmb_field *field, size_t index)
{
    char *inner = (char *)found->field, place[32] = "";
    if (index)
        snprintf(place, sizeof place, "[%zu]", index);
    found->field = cmb_format("%s%s%s%s", field->name, place, inner ? "." : "", inner ? inner : "");
    free(inner);
}

static bool differ(const cmb_type *type, const void *a, const void *b, first_difference *found)
{
    for (const cmb_field *field = type->fields; field < type->fields + type->field_count; field++) {
        cmb_elements first = cmb_field_elements(field, a), second = cmb_field_elements(field, b);
        if (first.count != second.count) {
            found->first = cmb_format("%zu items", first.count);
            found->second = cmb_format("%zu items", second.count);
            prepend_field(found, field, 0);
            return true;
        }
        if (cmb_kind_is_number(field->kind) && first.count &&
            memcmp(first.first, second.first, first.count * first.stride) == 0)
            continue;
        for (size_t i = 0; i < first.count; i++) {
            if (elements_differ(field, first.first + i * first.stride, second.first + i * first.stride,
                                found)) {
                prepend_field(found, field, field->shape == CMB_SHAPE_SINGLE ? 0 : i + 1);
                return true;
            }
        }
    }
    return false;
}

static void share_port(comparer *self, const bag_channel *first, const char *pattern, const cmb_host *host)
{
    bag_file *other = &self->readers[1];
    char *name = cmb_copy_text(first->topic + (first->topic[0] == '/')), *slash = strchr(name, '/');
    if (slash)
        *slash = '.';
    for (const bag_channel *second = other->channels; second < other->channels + other->channel_count;
         second++) {
        if (!second->camber_type || strcmp(first->topic, second->topic) != 0 ||
            strcmp(first->camber_type, second->camber_type) != 0 || host->matches(host, pattern, name) <= 0)
            continue;
        const cmb_type *type = recorded_type(self->readers[0].path, first, host, &other->error);
        if (type && recorded_type(other->path, second, host, &other->error))
            CMB_PUSH(self->ports, self->port_count,
                     (shared_port){cmb_copy_text(name),
                                   {first, second},
                                   type,
                                   .messages = {cmb_alloc(1, type->size), cmb_alloc(1, type->size)}});
    }
    free(name);
}

/* False at the end. */
static bool read_tick(comparer *self, int side, cmb_tick *tick)
{
    bag_file *reader = &self->readers[side];
    bool started = false;
    for (const bag_message *message; (message = file_peek(reader)); file_pop(reader)) {
        cmb_tick next;
        bool is_tick = recorded_tick(message, &next);
        if (is_tick && started)
            break;
        if (is_tick)
            *tick = next;
        started |= is_tick;
        for (size_t i = 0; i < self->port_count; i++) {
            shared_port *port = &self->ports[i];
            if (port->channels[side] != message->channel)
                continue;
            port->written[side] = recorded_read(message, port->type, port->messages[side], &self->scratch);
            if (!port->written[side])
                cmb_error_record(&reader->error, reader->path, 0, "a message of %s is malformed", port->name);
        }
    }
    return started;
}

static bool note(first_difference *found, const char *port, char *first, char *second)
{
    found->port = cmb_copy_text(port);
    found->first = first;
    found->second = second;
    return false;
}

static char *presence(bool is_there)
{
    return cmb_copy_text(is_there ? "there" : "missing");
}

static bool ports_agree(comparer *self)
{
    first_difference *found = self->found;
    for (size_t i = 0; i < self->port_count; i++) {
        shared_port *port = &self->ports[i];
        if (port->written[0] != port->written[1])
            return note(found, port->name, presence(port->written[0]), presence(port->written[1]));
        if (port->written[0] && differ(port->type, port->messages[0], port->messages[1], found)) {
            found->port = cmb_copy_text(port->name);
            return false;
        }
        found->messages += port->written[0];
        port->written[0] = port->written[1] = false;
    }
    return true;
}

static bool agree(comparer *self)
{
    for (cmb_tick ticks[2] = {{0}};;) {
        bool first = read_tick(self, 0, &ticks[0]), second = read_tick(self, 1, &ticks[1]);
        self->found->tick = ticks[!first].number;
        if (first != second)
            return note(self->found, "the tick", presence(first), presence(second));
        if (!first)
            return true;
        if (ticks[0].time != ticks[1].time)
            return note(self->found, "the time", cmb_format("%.17g", ticks[0].time),
                        cmb_format("%.17g", ticks[1].time));
        if (!ports_agree(self))
            return false;
    }
}

static void release(comparer *self)
{
    for (size_t i = 0; i < self->port_count; i++) {
        for (int side = 0; side < 2; side++) {
            cmb_message_free(self->ports[i].type, self->ports[i].messages[side]);
            free(self->ports[i].messages[side]);
        }
        free(self->ports[i].name);
    }
    free(self->ports);
    cmb_message_free(&cmb_grid_type, &self->scratch);
    file_close(&self->readers[0]);
    file_close(&self->readers[1]);
}

cmb_status compare_recordings(const void *argument, void *result, const cmb_host *host)
{
    const recording_pair *pair = argument;
    comparer self = {.found = result};
    bag_file *readers = self.readers;
    if (file_open(&readers[0], pair->first ? pair->first : "") &&
        file_open(&readers[1], pair->second ? pair->second : "")) {
        for (size_t i = 0; i < readers[0].channel_count; i++)
            if (readers[0].channels[i].camber_type)
                share_port(&self, &readers[0].channels[i], pair->ports ? pair->ports : "", host);
        if (!self.port_count)
            cmb_error_record(&readers[1].error, readers[1].path, 0, "it shares no such port with %s",
                             readers[0].path);
        self.found->ports = self.port_count;
        self.found->same = agree(&self);
    }
    const cmb_error *error = cmb_failed(&readers[0].error) ? &readers[0].error : &readers[1].error;
    cmb_status status = cmb_failed(error) ? cmb_refuse(host, "%s", error->text) : CMB_OK;
    release(&self);
    return status;
}
