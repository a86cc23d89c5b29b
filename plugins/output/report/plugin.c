/* The frames are a stream of records, each a uint32_t tag and size and then its bytes. A tag is FRAME, with
 * the time and the metrics as doubles; FAILURE, with the time, a channel's number as a double, and a text; or
 * the number of the channel whose message follows.
 *
 * Every port, and the frames themselves, get the same bandwidth. It shrinks as the page fills, so that large
 * messages get rarer first, and the plots keep their detail. */
#include "packer.h"
#include "page.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

static const uint32_t FRAME = UINT32_MAX, FAILURE = UINT32_MAX - 1;
static const double TIME_SLACK = 1e-6; /* s */
static const double MEGABYTE = 1e6;
static const double LEAST_ROOM = 1e5;   /* bytes */
static const double UNEVENNESS = 0.08;  /* of the period, by which real frames come early */
static const double UNTHINNED = 0.2;    /* of the room, which is filled at the full bandwidth */
static const double THINNING_POWER = 4; /* of the room that is left, as which the bandwidth falls */
static const double FOR_FRAMES = 0.93;  /* of the size; the rest is for the run's description and events */

typedef struct {
    double period, bandwidth, size;
    cmb_messages messages;
    channel *channels;
    size_t channel_count, *channel_of; /* by the message's place */
    size_t mapped_count;
    packer packer;
    cmb_bytes bytes;
    double next_frame, room; /* s; bytes */
} report;

static bool carries(const channel *port, const cmb_message *message)
{
    return port->type == message->type && strcmp(port->node, message->node) == 0 &&
           strcmp(port->port, message->port) == 0;
}

/* The list of messages changes when a script replaces a node. */
static channel *channel_for(report *self, size_t place)
{
    const cmb_message *message = &self->messages.items[place];
    while (self->mapped_count <= place)
        CMB_PUSH(self->channel_of, self->mapped_count, 0);
    size_t *found = &self->channel_of[place];
    if (*found < self->channel_count && carries(&self->channels[*found], message))
        return &self->channels[*found];
    for (*found = 0; *found < self->channel_count && !carries(&self->channels[*found], message);)
        ++*found;
    if (*found == self->channel_count)
        CMB_PUSH(self->channels, self->channel_count,
                 (channel){cmb_copy_text(message->node), cmb_copy_text(message->port), message->type,
                           .due = -INFINITY});
    return &self->channels[*found];
}

/* In bytes. Zeros take no room once deflated. */
static double weight_of(const cmb_bytes *bytes)
{
    size_t weight = 0;
    for (size_t i = 0; i < bytes->size; i++)
        weight += bytes->data[i] != 0;
    return (double)weight;
}

static double seconds_for(const report *self, double weight)
{
    double left = fmax(1 - packer_size(&self->packer) / self->room, 0) / (1 - UNTHINNED);
    return weight / (self->bandwidth * MEGABYTE * pow(fmin(left, 1), THINNING_POWER));
}

static bool has_room(const report *self, double weight)
{
    return packer_size(&self->packer) + 2 * weight < self->room;
}

static void write_record(report *self, uint32_t tag, const cmb_bytes *bytes)
{
    packer_write(&self->packer, (uint32_t[]){tag, (uint32_t)bytes->size}, 2 * sizeof(uint32_t));
    packer_write(&self->packer, bytes->data, bytes->size);
}

static void digest_task(void *context, size_t index, unsigned worker)
{
    (void)worker;
    channel *port = &((report *)context)->channels[index];
    if (!port->message)
        return;
    digest(&port->digester, port->type, port->message, &port->bytes);
    port->hash = crc32_z(0, port->bytes.data, port->bytes.size) | (uint64_t)port->bytes.size << 32;
    port->weight = weight_of(&port->bytes);
}

static void write_message(report *self, channel *port, double time)
{
    port->message = NULL;
    port->pending = false;
    if (port->hash == port->last_hash && !port->digester.grids_met)
        return;
    port->last_hash = port->hash;
    port->is_cut = !has_room(self, port->weight);
    if (port->is_cut)
        return;
    write_record(self, (uint32_t)(port - self->channels), &port->bytes);
    port->due = time + seconds_for(self, port->weight * fmax((double)port->digester.pictures_met, 1));
}

/* On every tick, as a failure may be over before the next frame. */
static void write_failure(report *self, channel *port, const void *message, double time)
{
    const cmb_field *field = cmb_field_named(port->type, "failure");
    if (!field || field->kind != CMB_KIND_STRING || field->shape != CMB_SHAPE_SINGLE)
        return;
    const char *text = *(const char *const *)((const char *)message + field->offset);
    size_t length = text ? strlen(text) : 0;
    uint64_t hash = length ? cmb_hash(CMB_HASH_START, text, length) : 0;
    if (hash == port->failure_hash || !has_room(self, (double)length))
        return;
    port->failure_hash = hash;
    self->bytes.size = 0;
    cmb_bytes_add(&self->bytes, (double[]){time, (double)(port - self->channels)}, 2 * sizeof(double));
    cmb_bytes_add(&self->bytes, length ? text : "", length);
    write_record(self, FAILURE, &self->bytes);
}

static void write_frame(report *self, const cmb_host *host, bool is_last)
{
    size_t count;
    const cmb_metric *metrics = host->metrics(host, &count);
    self->bytes.size = 0;
    cmb_bytes_add(&self->bytes, &host->time, sizeof(double));
    for (size_t i = 0; i < count; i++)
        cmb_bytes_add(&self->bytes, &metrics[i].value, sizeof(double));
    write_record(self, FRAME, &self->bytes);
    self->next_frame =
        host->time + fmax((1 - UNEVENNESS) * self->period, seconds_for(self, (double)self->bytes.size));
    for (size_t i = 0; i < self->messages.count; i++) {
        channel *port = channel_for(self, i);
        const void *message = self->messages.items[i].data;
        if (message && !port->is_cut && (is_last || (port->pending && host->time >= port->due - TIME_SLACK)))
            port->message = message;
    }
    host->parallel_for(host, self->channel_count, digest_task, self);
    for (size_t i = 0; i < self->channel_count; i++)
        if (self->channels[i].message)
            write_message(self, &self->channels[i], host->time);
}

static bool open_page(report *self, const cmb_host *host)
{
    FILE *file = self->packer.file ? NULL : host->create(host, "report.html");
    if (file) {
        page_begin(file);
        packer_open(&self->packer, file);
        self->next_frame = -INFINITY;
        self->room = fmax(FOR_FRAMES * self->size * MEGABYTE - (double)page_overhead(), LEAST_ROOM);
    }
    return self->packer.file;
}

static cmb_status start(void *state, const cmb_host *host)
{
    (void)state;
    host->announce(host, "report.html");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    report *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!open_page(self, host))
        return CMB_FAILED;
    for (size_t i = 0; i < self->messages.count; i++) {
        if (!self->messages.items[i].fresh)
            continue;
        channel *port = channel_for(self, i);
        port->pending = true;
        write_failure(self, port, self->messages.items[i].data, host->time);
    }
    if (host->time >= self->next_frame)
        write_frame(self, host, false);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    report *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!open_page(self, host))
        return CMB_FAILED;
    write_frame(self, host, true);
    packer_finish(&self->packer);
    page_end(self->packer.file, self->channels, self->channel_count, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    report *self = state;
    for (size_t i = 0; i < self->channel_count; i++) {
        free(self->channels[i].node);
        free(self->channels[i].port);
        free(self->channels[i].bytes.data);
        digester_free(&self->channels[i].digester);
    }
    free(self->channels);
    free(self->channel_of);
    free(self->bytes.data);
    packer_free(&self->packer);
}

CMB_PLUGIN(report, "output.report",
           "Writes report.html: one offline page that plays the run, and draws each message by its type.",
           CMB_PARAMS(CMB_REAL(report, period, 0.1, 0, 3600, "s", "between frames"),
                      CMB_REAL(report, bandwidth, 0.2, 0.001, 1000, "MB/s",
                               "for each port; a larger one is shown less often"),
                      CMB_REAL(report, size, 40, 0.1, 400, "MB",
                               "that the page stays within; large messages get rarer as it fills")),
           CMB_INPUTS(CMB_ANY(report, messages, CMB_PORT_TRUTH)), .start = start, .step = step,
           .finish = finish, .destroy = destroy);
