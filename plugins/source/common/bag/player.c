#include "player.h"

#include <camber/reflect.h>

static const double TIME_SLACK = 1e-6; /* s */

static cmb_status status_of(const bag_player *self, const cmb_host *host, cmb_status status)
{
    return cmb_failed(&self->bag.error) ? cmb_refuse(host, "%s", self->bag.error.text) : status;
}

static bool is_connected(bag_player *self)
{
    return ros_is_connected(&self->stream);
}

cmb_status player_begin(bag_player *self, const cmb_host *host)
{
    ros_stream *stream = &self->stream;
    stream->origin = self->path;
    if (!is_connected(self))
        player_preview_frames(self, is_connected);
    if (cmb_failed(&self->bag.error) || !ros_begin(stream, host, &self->bag.error))
        return status_of(self, host, CMB_OK);
    if (cmb_failed(&self->bag.parts.warning))
        cmb_warn(host, "%s", self->bag.parts.warning.text);
    player_start_over(self);
    for (size_t i = 0; i < self->count; i++)
        if ((self->listeners[i].is_needed = ros_is_needed(stream, self->listeners[i].topic)))
            bag_skip(&self->bag, self->listeners[i].source, false);
    return CMB_OK;
}

/* Reads on until a tick is certain. False at the end. */
static bool find_tick(bag_player *self, const cmb_host *host, double *time)
{
    while (!ros_next_tick(&self->stream, !self->is_read_out, time)) {
        if (self->is_read_out)
            return false;
        const bag_message *message = bag_next(&self->bag);
        self->is_read_out = !message;
        for (size_t i = 0; message && i < self->count; i++)
            if (self->listeners[i].is_needed && self->listeners[i].source == message->channel->tag)
                ros_receive(&self->stream, self->listeners[i].topic, packet_of(message), host);
    }
    return true;
}

static cmb_status end(bag_player *self, const cmb_host *host, cmb_status status)
{
    if (self->has_ended || cmb_failed(&self->bag.error) || !ros_was_of_use(&self->stream, &self->bag.error))
        return status_of(self, host, status);
    double last = ros_absolute_time(&self->stream.world.clock, self->stream.tick);
    if (self->owns_clock && self->bag.cut_part)
        cmb_warn(host, "%s is cut short; it was played up to the cut", self->bag.cut_part);
    else if (!self->owns_clock && host->time > last + TIME_SLACK)
        cmb_warn(host, "%s %s at %g s, and the run goes on", self->path,
                 self->bag.cut_part ? "is cut short" : "ends", last);
    else
        return status;
    self->has_ended = true;
    return status;
}

cmb_status player_advance(bag_player *self, const cmb_host *host, double *time)
{
    self->owns_clock = true;
    if (!find_tick(self, host, time))
        return end(self, host, CMB_END);
    *time = ros_absolute_time(&self->stream.world.clock, *time);
    if (host->tick)
        *time = fmax(*time, nextafter(host->time, INFINITY));
    host->progress(host, bag_progress(&self->bag));
    return CMB_OK;
}

cmb_status player_step(bag_player *self, const cmb_host *host)
{
    for (size_t i = 0; i < self->count; i++)
        self->listeners[i].topic->is_written = false;
    double time;
    bool goes_on;
    while ((goes_on = find_tick(self, host, &time)) &&
           (self->owns_clock ||
            ros_absolute_time(&self->stream.world.clock, time) <= host->time + TIME_SLACK / 2)) {
        ros_play_tick(&self->stream, time, host);
        if (self->owns_clock)
            break;
    }
    for (size_t i = 0; i < self->count; i++)
        if (self->listeners[i].port && !self->listeners[i].topic->is_written)
            host->withhold(host, self->listeners[i].port);
    return goes_on ? CMB_OK : end(self, host, CMB_OK);
}

void player_free(bag_player *self)
{
    for (size_t i = 0; i < self->count; i++) {
        if (self->listeners[i].port)
            cmb_message_free(self->listeners[i].port_type, self->listeners[i].port);
        free(self->listeners[i].port_name);
    }
    free(self->listeners);
    ros_stream_free(&self->stream);
    bag_close(&self->bag);
}
