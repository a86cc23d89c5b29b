#include "stream.h"

#include <camber/memory.h>
#include <inttypes.h>

static const double SAME_TICK = 1e-6;  /* s; a double resolves a quarter of this in today's Unix time */
static const double SAME_FRAME = 0.01; /* s between the stamps of a stereo pair */
static const double MEMORY = 15;       /* s for which transforms and poses are kept behind the tick */
enum { MOST_WAITING = 20000, MOST_WAITING_BYTES = 512 << 20 };

void ros_note_skip(const ros_stream *self, ros_topic *topic, const cmb_host *host)
{
    if (!cmb_failed(&topic->error))
        return;
    if (!topic->skipped++)
        cmb_warn(
            host, "%s: a message of %s, %.3f s into it: %s; all such are skipped", self->origin, topic->name,
            fmax(0, (self->has_ticked ? self->tick : ros_arrival_time(&self->world.clock)) - self->start),
            topic->error.text);
    topic->error.text[0] = '\0';
}

static void note_stamp_fault(const ros_stream *self, ros_topic *topic, const cmb_host *host)
{
    static const char *const FAULTS[] = {"", "are zero", "stand still", "run on another clock", "jump"};
    ros_stamp_fault fault = topic->stamps.fault;
    if (fault && !topic->conversion->is_latched && !(topic->warned & 1U << fault))
        cmb_warn(host, "%s: the stamps of %s %s, so its log time stands in", self->origin, topic->name,
                 FAULTS[fault]);
    topic->warned |= 1U << fault;
}

static ros_value decode(ros_stream *self, ros_topic *topic, const uint8_t *data, size_t size)
{
    ros_value value = ros_decode(&self->decoder, topic->type, topic->wire, data, size);
    if (!value.count)
        cmb_error_record(&topic->error, NULL, 0, "it does not fit its type");
    return value;
}

static void enqueue(ros_stream *self, ros_waiting waiting, ros_packet packet)
{
    if (packet.size) {
        waiting.bytes = self->spare_count ? self->spares[--self->spare_count] : (cmb_bytes){0};
        cmb_bytes_add(&waiting.bytes, packet.data, packet.size);
        self->queued_bytes += packet.size;
    }
    if (self->head > self->queue_end / 2) {
        memmove(self->queue, self->queue + self->head, (self->queue_end -= self->head) * sizeof waiting);
        self->head = 0;
    }
    CMB_RESERVE(self->queue, self->queue_end + 1);
    size_t place = self->queue_end++;
    for (; place > self->head && self->queue[place - 1].time > waiting.time; place--)
        self->queue[place] = self->queue[place - 1];
    self->queue[place] = waiting;
}

void ros_receive(ros_stream *self, ros_topic *topic, ros_packet packet, const cmb_host *host)
{
    ros_world *world = &self->world;
    const ros_conversion *way = topic->conversion;
    bool is_early = ros_note_arrival(&world->clock, packet.arrival);
    ros_waiting waiting = {topic, .arrival = world->clock.arrival};
    ros_message message = {.time = ros_arrival_time(&world->clock), .is_guess = is_early};
    world->horizon = (self->head < self->queue_end ? self->queue[self->head].time : message.time) - MEMORY;
    if (way->note)
        message.value = decode(self, topic, packet.data, packet.size);
    if (way->pick)
        message.value = way->pick(topic, message.value);
    if (way->pick && message.value.count)
        waiting.stamp = ros_stamp(message.value);
    if (way->pick ? message.value.count
                  : ros_peek_stamp(topic->type, topic->wire, packet.data, packet.size, &waiting.stamp)) {
        message.time = ros_time_of(&world->clock, &topic->stamps, waiting.stamp, is_early, &message.is_guess);
        note_stamp_fault(self, topic, host);
    }
    waiting.time = message.time;
    ros_note_names(topic, message.value);
    if ((!way->note || (message.value.count && way->note(world, topic, message, &waiting.motion))) &&
        topic->output)
        enqueue(self, waiting, way->note ? (ros_packet){0} : packet);
    ros_note_skip(self, topic, host);
}

bool ros_next_tick(const ros_stream *self, bool more_may_arrive, double *time)
{
    if (self->head == self->queue_end)
        return false;
    const ros_waiting *first = &self->queue[self->head];
    *time = self->has_ticked ? fmax(first->time, self->tick + 2 * SAME_TICK) : first->time;
    return !more_may_arrive || self->world.clock.arrival - first->arrival > self->options.wait ||
           self->queue_end - self->head > MOST_WAITING || self->queued_bytes > MOST_WAITING_BYTES;
}

/* Takes a message out of the queue. */
static bool play(ros_stream *self, size_t place, bool is_wanted, const cmb_host *host)
{
    ros_waiting waiting = self->queue[place];
    memmove(self->queue + self->head + 1, self->queue + self->head, (place - self->head) * sizeof waiting);
    self->head++;
    ros_topic *topic = waiting.topic;
    ros_message message = {.time = waiting.time, .bytes = waiting.bytes};
    if (topic->played && message.time < topic->time + SAME_TICK)
        message.time = self->tick;
    if (is_wanted && !topic->conversion->note && !topic->conversion->takes_bytes)
        message.value = decode(self, topic, waiting.bytes.data, waiting.bytes.size);
    bool is_played = is_wanted && !cmb_failed(&topic->error) &&
                     topic->conversion->convert(&self->world, topic, message, &waiting.motion);
    topic->is_written |= is_played;
    topic->played += is_played;
    topic->time = is_played ? message.time : topic->time;
    ros_note_skip(self, topic, host);
    self->queued_bytes -= waiting.bytes.size;
    if (waiting.bytes.data)
        CMB_PUSH(self->spares, self->spare_count, (cmb_bytes){waiting.bytes.data, 0});
    return is_played;
}

static size_t find_partner(const ros_stream *self, const ros_waiting *own)
{
    for (size_t i = self->head; i < self->queue_end; i++) {
        const ros_waiting *other = &self->queue[i];
        double apart = own->stamp > 0 && other->stamp > 0 ? (double)(other->stamp - own->stamp) / 1e9
                                                          : other->time - own->time;
        if (other->topic == own->topic->partner && fabs(apart) <= SAME_FRAME)
            return i;
    }
    return self->queue_end;
}

/* The two images are written together. A left one alone gets an empty right one, as from a single camera. */
static void play_pair(ros_stream *self, size_t place, const cmb_host *host)
{
    ros_topic *own = self->queue[place].topic, *right = own->is_right ? own : own->partner;
    size_t other = find_partner(self, &self->queue[place]);
    if (other == self->queue_end && own->is_right) {
        cmb_error_record(&own->error, NULL, 0, "no left image of its stamp came in time");
        play(self, place, false, host);
        return;
    }
    size_t left_place = own->is_right ? other : place, right_place = own->is_right ? place : other;
    bool has_left = play(self, left_place, true, host);
    if (other != self->queue_end && play(self, right_place + (right_place < left_place), has_left, host))
        return;
    if (has_left) {
        cmb_image *image = right->output;
        *image = (cmb_image){image->name, .pixels = image->pixels};
        right->is_written = true;
    }
}

void ros_play_tick(ros_stream *self, double time, const cmb_host *host)
{
    self->tick = time;
    self->has_ticked = true;
    for (size_t i = 0; i < self->count; i++)
        self->topics[i]->is_spent = false;
    for (size_t i = self->head; i < self->queue_end && self->queue[i].time <= time + SAME_TICK; i++) {
        ros_topic *topic = self->queue[i].topic;
        bool is_pair = topic->partner && topic->partner->output && !topic->conversion->note;
        if (i < self->head || topic->is_spent)
            continue;
        uint64_t before = topic->played;
        if (is_pair)
            play_pair(self, i, host);
        else
            play(self, i, true, host);
        topic->is_spent = topic->played > before;
        if (is_pair)
            topic->partner->is_spent = topic->is_spent;
    }
}

bool ros_was_of_use(const ros_stream *self, cmb_error *error)
{
    for (size_t i = 0; i < self->count; i++) {
        const ros_topic *topic = self->topics[i];
        if (topic->is_named && topic->output && topic->skipped && !topic->played)
            return cmb_error_at(error, self->origin, 0, "none of the %" PRIu64 " messages of %s is of use",
                                topic->skipped, topic->name);
    }
    return true;
}

void ros_set_metrics(const ros_stream *self, const cmb_host *host)
{
    uint64_t played = 0, skipped = 0;
    for (size_t i = 0; i < self->count; i++) {
        played += self->topics[i]->played;
        skipped += self->topics[i]->skipped;
    }
    host->metric(host, "played", (double)played);
    host->metric(host, "skipped", (double)skipped);
    if (self->world.earth.count)
        host->metric(host, "fix_error", ros_earth_error(&self->world.earth));
}

void ros_stream_free(ros_stream *self)
{
    for (size_t i = 0; i < self->count; i++) {
        ros_topic_free(self->topics[i]);
        free(self->topics[i]);
    }
    for (size_t i = self->head; i < self->queue_end; i++)
        free(self->queue[i].bytes.data);
    for (size_t i = 0; i < self->spare_count; i++)
        free(self->spares[i].data);
    free(self->topics);
    free(self->queue);
    free(self->spares);
    ros_decoder_free(&self->decoder);
    ros_world_free(&self->world);
}
