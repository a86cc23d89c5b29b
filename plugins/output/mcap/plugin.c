#include "changes.h"
#include "target.h"
#include "writer.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <camber/ros_translate.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>

static const double NANOSECONDS = 1e9, TIME_SLACK = 1e-6;
enum { MOST_TRANSLATIONS = 3 };

typedef struct {
    const cmb_ros_translation *way;
    uint16_t channel;
    double due; /* s */
    bool owed;
} copy_for_ros;

typedef struct {
    char *node, *port;
    const cmb_type *type;
    uint16_t channel; /* 0 if it is not recorded */
    change_log changes;
    copy_for_ros copies[MOST_TRANSLATIONS];
} recorded_port;

typedef struct {
    const char *path, *ports;
    bool standard;
    double chunk_size, chunk_time;
    cmb_messages messages;
    const cmb_host *host;
    recording_target target;
    mcap_writer writer;
    recorded_port *known;
    size_t known_count;
    cmb_ros_translator *translator;
    uint16_t tick_channel, transform_channel;
    bool has_vehicle_frame;
    double time_shift, chunk_end; /* s */
    uint64_t now;                 /* ns */
} recorder;

static cmb_status configure(void *state, const cmb_host *host)
{
    const recorder *self = state;
    if (host->matches(host, self->ports, "") < 0)
        return cmb_refuse(host, "'ports' is no PCRE2 pattern: %s", self->ports);
    return self->path ? CMB_OK : cmb_refuse(host, "'path' is empty");
}

static cmb_status write_failure(const recorder *self, const cmb_host *host, int cause)
{
    return cause ? cmb_fail(host, "%s: cannot be written: %s", self->path, strerror(cause)) : CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    recorder *self = state;
    self->host = host;
    host->announce(host, self->path);
    return CMB_OK;
}

static cmb_status open_file(recorder *self, const cmb_host *host)
{
    FILE *file = target_open(&self->target, self->path);
    if (!file)
        return write_failure(self, host, errno);
    self->writer.in_background = host->threads > 1;
    const char *config = host->describe(host, "config");
    mcap_begin(&self->writer, file,
               (const char *[]){"format", CMB_RECORDING_FORMAT, "config", config ? config : "{}", NULL});
    self->tick_channel =
        mcap_add_channel(&self->writer, CMB_TICK_TOPIC, &cmb_tick_type, (const char *[]){NULL});
    self->time_shift = fmax(0, ceil(-host->time)); /* MCAP has no negative times */
    self->chunk_end = host->time + self->chunk_time;
    return CMB_OK;
}

static void add_channels(recorder *self, recorded_port *port)
{
    char fingerprint[20], *topic = cmb_format("/%s/%s", port->node, port->port);
    snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, cmb_type_fingerprint(port->type));
    const char *about[] = {"camber.type", port->type->name, "camber.fingerprint", fingerprint, NULL};
    port->channel = mcap_add_channel(&self->writer, topic, port->type, about);
    free(topic);
    copy_for_ros *copy = port->copies;
    for (const cmb_ros_translation *way = NULL;
         self->standard && (way = cmb_ros_next_translation(port->type, way));) {
        if (!cmb_ros_places_vehicle(way) || !self->has_vehicle_frame)
            *copy++ = (copy_for_ros){way, .due = -INFINITY};
        self->has_vehicle_frame |= cmb_ros_places_vehicle(way);
    }
}

/* A copy gets its channel with its first message, so that viewers list no empty topics. */
static uint16_t channel_for(recorder *self, const recorded_port *port, copy_for_ros *copy)
{
    const char *below = copy->way->below;
    uint16_t *channel = below ? &copy->channel : &self->transform_channel;
    if (!*channel) {
        char *topic =
            below ? cmb_format("/ros/%s/%s%s", port->node, port->port, below) : cmb_copy_text("/tf");
        *channel = mcap_add_channel(&self->writer, topic, copy->way->to, (const char *[]){NULL});
        free(topic);
    }
    return *channel;
}

static const cmb_camera *camera_of(const recorder *self, const char *node)
{
    for (const cmb_message *other = self->messages.items; other < self->messages.items + self->messages.count;
         other++)
        if (strcmp(other->node, node) == 0 && cmb_type_is(other->type, &cmb_camera_type))
            return other->data;
    return NULL;
}

/* A port is at its message's place unless a script has replaced a node. */
static recorded_port *port_for(recorder *self, size_t place, const cmb_host *host)
{
    const cmb_message *message = &self->messages.items[place];
    for (size_t i = 0; i < self->known_count; i++) {
        recorded_port *port = &self->known[(place + i) % self->known_count];
        if (strcmp(port->node, message->node) == 0 && strcmp(port->port, message->port) == 0 &&
            cmb_type_is(port->type, message->type))
            return port;
    }
    recorded_port added = {cmb_copy_text(message->node), cmb_copy_text(message->port), .type = message->type};
    char *name = cmb_format("%s.%s", message->node, message->port);
    if (host->matches(host, self->ports, name) > 0)
        add_channels(self, &added);
    free(name);
    CMB_PUSH(self->known, self->known_count, added);
    return &self->known[self->known_count - 1];
}

static void write_copies(recorder *self, recorded_port *port, const cmb_message *message, double time)
{
    for (copy_for_ros *copy = port->copies; copy < port->copies + CMB_COUNT(port->copies) && copy->way;
         copy++) {
        copy->owed |=
            message->fresh || (isinf(time) && copy->way->period > 0); /* lanes are completed at the end */
        if (!copy->owed || !message->data || time < copy->due - TIME_SLACK)
            continue;
        cmb_ros_origin origin = {port->node, port->port, "map", self->now,
                                 cmb_type_is(port->type, &cmb_image_type) ? camera_of(self, port->node)
                                                                          : NULL};
        const void *standard = cmb_ros_translate(&self->translator, copy->way, origin, message->data);
        if (standard)
            mcap_write(&self->writer, channel_for(self, port, copy), self->now, (cmb_cdr_writer){0},
                       copy->way->to, standard);
        copy->due = time + copy->way->period;
        copy->owed = false;
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    recorder *self = state;
    if (!self->writer.file && open_file(self, host) != CMB_OK)
        return CMB_FAILED;
    self->now = (uint64_t)(fmin(host->time + self->time_shift, 1e10) * NANOSECONDS + 0.5);
    mcap_write(&self->writer, self->tick_channel, self->now, (cmb_cdr_writer){0}, &cmb_tick_type,
               &(cmb_tick){host->tick, host->time});
    for (size_t i = 0; i < self->messages.count; i++) {
        const cmb_message *message = &self->messages.items[i];
        recorded_port *port = port_for(self, i, host);
        port->changes.met = 0;
        if (port->channel && message->fresh && message->data)
            mcap_write(&self->writer, port->channel, self->now,
                       (cmb_cdr_writer){.intercept = write_changes, .context = &port->changes}, port->type,
                       message->data);
        write_copies(self, port, message, host->time);
    }
    /* A chunk holds whole ticks, so that a file that is cut still does. */
    if ((double)self->writer.chunk.size >= self->chunk_size * 1e6 || host->time >= self->chunk_end) {
        mcap_flush_chunk(&self->writer);
        self->chunk_end = host->time + self->chunk_time;
    }
    return write_failure(self, host, self->writer.failure);
}

static cmb_status finish(void *state, const cmb_host *host)
{
    recorder *self = state;
    if (!self->writer.file && open_file(self, host) != CMB_OK)
        return CMB_FAILED;
    for (size_t i = 0; i < self->messages.count; i++)
        write_copies(self, port_for(self, i, host), &self->messages.items[i], INFINITY);
    int failure = mcap_end(&self->writer);
    (failure ? target_restore : target_commit)(&self->target);
    return write_failure(self, host, failure);
}

static void destroy(void *state)
{
    recorder *self = state;
    /* The recording of a run that failed is the one most wanted. */
    if (self->writer.file && mcap_end(&self->writer))
        target_restore(&self->target);
    if (self->target.earlier)
        cmb_warn(self->host, "the run did not finish, so the earlier recording is kept as %s",
                 self->target.earlier);
    target_free(&self->target);
    for (size_t i = 0; i < self->known_count; i++) {
        free(self->known[i].node);
        free(self->known[i].port);
        change_log_free(&self->known[i].changes);
    }
    free(self->known);
    cmb_ros_translator_free(self->translator);
}

CMB_PLUGIN(
    recorder, "output.mcap", "Records messages as MCAP, for replay and for ROS 2's tools. --record adds it.",
    CMB_PARAMS(CMB_PATH(recorder, path, CMB_REQUIRED, "the file"),
               CMB_TEXT(recorder, ports, "", "a PCRE2 pattern: only ports whose NODE.PORT has it"),
               CMB_FLAG(recorder, standard, true, "add the standard messages that Foxglove and RViz draw"),
               CMB_INT(recorder, writer.level, -3, -100, 19, "", "of zstd; higher is smaller and slower"),
               CMB_REAL(recorder, chunk_size, 1, 0, 500, "MB", "at which a chunk is written"),
               CMB_REAL(recorder, chunk_time, 5, 0, 3600, "s", "after which it is written anyway")),
    CMB_INPUTS(CMB_ANY(recorder, messages, CMB_PORT_TRUTH)), .configure = configure, .start = start,
    .step = step, .finish = finish, .destroy = destroy);
