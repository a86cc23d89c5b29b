#include "replay.h"

#include <camber/reflect.h>
#include <inttypes.h>
#include <math.h>

static const double TIME_SLACK = 1e-6; /* s; a double resolves a quarter of this in today's Unix time */

bool replay_add_port(replay *self, const bag_channel *topic, const char *port, const cmb_host *host)
{
    const cmb_type *type = recorded_type(self->bag->path, topic, host, &self->bag->error);
    if (type)
        CMB_PUSH(self->ports, self->count,
                 (replayed_port){topic, type, .message = host->add_output(host, port, type)});
    return type;
}

bool replay_add_node(replay *self, const char *node, const cmb_host *host)
{
    size_t length = strlen(node);
    for (size_t i = 0; i < self->bag->topic_count; i++) {
        const bag_channel *channel = &self->bag->topics[i];
        const char *topic = channel->topic;
        if (channel->camber_type && topic[0] == '/' && strncmp(topic + 1, node, length) == 0 &&
            topic[length + 1] == '/' && !replay_add_port(self, channel, topic + length + 2, host))
            return false;
    }
    return self->count || bag_lacks(self->bag, "topic of the node ", node);
}

/* Skips to what starts the next tick: the recording's mark. Where a tool has taken that out, any message
 * does. */
static bool find_tick(replay *self, double *time)
{
    bag_file *file = &self->bag->first;
    for (const bag_message *message; (message = file_peek(file)); file_pop(file)) {
        cmb_tick tick = {.time = (double)message->time / 1e9};
        if (!file->format || recorded_tick(message, &tick)) {
            *time = tick.time;
            return true;
        }
    }
    return false;
}

static cmb_status end_of_file(replay *self, const cmb_host *host, cmb_status status)
{
    const bag_file *file = &self->bag->first;
    if (cmb_failed(&file->error))
        return cmb_refuse(host, "%s", file->error.text);
    if (file->is_cut && !self->has_ended && self->owns_clock)
        cmb_warn(host, "%s is cut short; it was played up to its last whole chunk", file->path);
    else if (!self->has_ended && !self->owns_clock && host->time > self->time + TIME_SLACK)
        cmb_warn(host, "%s %s at %g s, and the run goes on", file->path,
                 file->is_cut ? "is cut short" : "ends", self->time);
    else
        return status;
    self->has_ended = true;
    return status;
}

cmb_status replay_advance(replay *self, const cmb_host *host, double *time)
{
    self->owns_clock = true;
    if (!find_tick(self, time))
        return end_of_file(self, host, CMB_END);
    host->progress(host, self->bag->first.progress);
    return CMB_OK;
}

static void deliver(replay *self, const bag_message *message)
{
    bag_file *file = &self->bag->first;
    for (replayed_port *port = self->ports; port < self->ports + self->count; port++) {
        if (port->topic->tag != message->channel->tag)
            continue;
        port->count++;
        port->is_written = recorded_read(message, port->type, port->message, &self->scratch);
        if (!port->is_written)
            cmb_error_record(&file->error, file->path, 0,
                             "message %" PRIu64 " of %s: it does not fit its type", port->count,
                             port->topic->topic);
    }
}

static void play_tick(replay *self)
{
    bag_file *file = &self->bag->first;
    cmb_tick next;
    const bag_message *message = file_peek(file);
    do {
        deliver(self, message);
        file_pop(file);
    } while (file->format && (message = file_peek(file)) && !recorded_tick(message, &next));
}

cmb_status replay_step(replay *self, const cmb_host *host)
{
    for (size_t i = 0; i < self->count; i++)
        self->ports[i].is_written = false;
    double time;
    bool goes_on;
    while ((goes_on = find_tick(self, &time)) &&
           time <= host->time + (self->owns_clock ? 0 : TIME_SLACK / 2)) {
        self->time = host->time;
        play_tick(self);
    }
    for (size_t i = 0; i < self->count; i++)
        if (!self->ports[i].is_written)
            host->withhold(host, self->ports[i].message);
    return goes_on ? CMB_OK : end_of_file(self, host, CMB_OK);
}

void replay_free(replay *self)
{
    for (size_t i = 0; i < self->count; i++)
        cmb_message_free(self->ports[i].type, self->ports[i].message);
    free(self->ports);
    cmb_message_free(&cmb_grid_type, &self->scratch);
}
