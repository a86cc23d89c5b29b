#include "changes.h"
#include "standard.h"
#include "writer.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/reflect.h>
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

static const double NANOSECONDS = 1e9, TIME_SLACK = 1e-6;

typedef struct {
    const translation *way;
    uint16_t channel;
    double due; /* s */
    bool owed;
} copy_for_ros;

typedef struct {
    char *node, *port;
    const cmb_type *type;
    uint16_t channel; /* 0 if it is not recorded */
    change_log changes;
    copy_for_ros copies[2];
} recorded_port;

typedef struct {
    const char *path, *ports;
    bool standard;
    double chunk_size, chunk_time;
    cmb_messages messages;
    mcap_writer writer;
    recorded_port *known;
    size_t known_count;
    translator translator;
    uint16_t tick_channel;
    bool has_transform;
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

static void make_folders_above(const char *path)
{
    char *folder = cmb_copy_text(path);
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(folder, 0777);
        *slash = '/';
    }
    free(folder);
}

static cmb_status open_file(recorder *self, const cmb_host *host)
{
    struct stat status;
    if (lstat(self->path, &status) == 0 && S_ISREG(status.st_mode) && access(self->path, W_OK) == 0)
        unlink(self->path); /* it may be the recording that is being replayed */
    make_folders_above(self->path);
    FILE *file = fopen(self->path, "wbe");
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
    char fingerprint[20], *topic = cmb_format("/ros/%s/%s", port->node, port->port);
    snprintf(fingerprint, sizeof fingerprint, "%016" PRIx64, cmb_type_fingerprint(port->type));
    const char *about[] = {"camber.type", port->type->name, "camber.fingerprint", fingerprint, NULL},
               *none[] = {NULL};
    port->channel = mcap_add_channel(&self->writer, topic + strlen("/ros"), port->type, about);
    const translation *way = self->standard ? translation_of(port->type) : NULL;
    if (way)
        port->copies[0] =
            (copy_for_ros){way, mcap_add_channel(&self->writer, topic, way->to, none), -INFINITY, false};
    if (way && cmb_type_is(way->to, &cmb_ros_odometry_type) && !self->has_transform) {
        uint16_t channel = mcap_add_channel(&self->writer, "/tf", EGO_TO_TRANSFORM.to, none);
        port->copies[1] = (copy_for_ros){&EGO_TO_TRANSFORM, channel, -INFINITY, false};
        self->has_transform = true;
    }
    free(topic);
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
        copy->owed |= message->fresh;
        if (!copy->owed || !message->data || time < copy->due - TIME_SLACK)
            continue;
        uint64_t second = (uint64_t)NANOSECONDS;
        self->translator.header =
            (cmb_ros_header){{(int32_t)(self->now / second), (uint32_t)(self->now % second)}, "map"};
        copy->way->translate(&self->translator, message->data);
        mcap_write(&self->writer, copy->channel, self->now, (cmb_cdr_writer){0}, copy->way->to,
                   &self->translator.result);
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
    return write_failure(self, host, mcap_end(&self->writer));
}

static void destroy(void *state)
{
    recorder *self = state;
    if (self->writer.file)
        mcap_end(&self->writer); /* the recording of a run that failed is the one most wanted */
    for (size_t i = 0; i < self->known_count; i++) {
        free(self->known[i].node);
        free(self->known[i].port);
        change_log_free(&self->known[i].changes);
    }
    free(self->known);
    free(self->translator.memory.data);
}

CMB_PLUGIN(
    recorder, "output.mcap", "Records messages as MCAP, for replay and for ROS 2's tools. --record adds it.",
    CMB_PARAMS(CMB_PATH(recorder, path, CMB_REQUIRED, "the file"),
               CMB_TEXT(recorder, ports, "", "a PCRE2 pattern: only ports whose NODE.PORT has it"),
               CMB_FLAG(recorder, standard, true, "add the standard messages that Foxglove and RViz draw"),
               CMB_INT(recorder, writer.level, -3, -100, 19, "", "of zstd; higher is smaller and slower"),
               CMB_REAL(recorder, chunk_size, 1, 0, 500, "MB", "at which a chunk is written"),
               CMB_REAL(recorder, chunk_time, 5, 0, 3600, "s", "after which it is written anyway")),
    CMB_INPUTS(CMB_ANY(recorder, messages, CMB_PORT_TRUTH)), .configure = configure, .step = step,
    .finish = finish, .destroy = destroy);
