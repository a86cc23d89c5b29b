/* A bag can be read twice, and the network cannot. So
 *   1. the first messages are only previewed, until the topics, the clock and the frames are known;
 *   2. the newest of each topic then start the stream;
 *   3. from there on all go into it, in the order of their arrival. */
#include "inbox.h"

static const double SETTLING =
    2;                        /* s for which the first message waits for the other topics and the frames */
enum { MOST_AT_ONCE = 1000 }; /* messages, so that a flood still leaves time for ticks */

static ros_packet packet_of(const raw_sample *sample, int64_t arrival)
{
    return (ros_packet){sample->bytes, sample->size, arrival};
}

/* Missing, and counted, if it is malformed. */
static ros_value decode(inbox *self, ros_topic *topic, const raw_sample *sample, const cmb_host *host)
{
    ros_value value = ros_decode(&self->stream.decoder, topic->type, ROS_CDR, sample->bytes, sample->size);
    if (!value.count)
        cmb_error_record(&topic->error, NULL, 0, "it does not fit its type");
    ros_note_skip(&self->stream, topic, host);
    return value;
}

static void follow_moving_link(inbox *self, ros_topic *topic)
{
    const char *vehicle = self->stream.options.vehicle_frame;
    const ros_link *link = ros_moving_link(&self->stream.world.frames, vehicle + (vehicle[0] == '/'));
    if (link) {
        topic->frame = cmb_copy_text(link->parent);
        topic->child = cmb_copy_text(link->child);
    }
}

/* Takes the sample over. A topic that starts late is previewed too, since it may join cameras or frames. */
static void receive(inbox *self, subscription *own, raw_sample *sample, const cmb_host *host)
{
    ros_topic *topic = own->topic;
    ros_value value = decode(self, topic, sample, host);
    ros_packet packet = packet_of(sample, self->follows_clock ? self->clock : sample->arrival);
    if (value.count && own->kind == CLOCK)
        self->clock = (int64_t)(ros_number(value, "clock.sec")) * DDS_NSECS_IN_SEC +
                      (int64_t)ros_size(value, "clock.nanosec");
    if (!value.count || own->kind == CLOCK) {
        raw_release(sample);
        return;
    }
    if (own->output) {
        self->last_heard = steady_time();
        self->first_heard = self->first_heard ? self->first_heard : self->last_heard;
    }
    bool is_first = !topic->frame;
    if (is_first && topic->conversion->pick)
        follow_moving_link(self, topic);
    if (is_first || !self->has_begun)
        ros_preview(&self->stream, topic, packet);
    else if (topic->stamps.sample_count < ROS_STAMP_SAMPLES && !topic->conversion->pick &&
             !topic->conversion->is_latched)
        ros_sample_stamp(&self->stream.world.clock, &topic->stamps, ros_stamp(value), packet.arrival);
    if (self->has_begun && is_first)
        ros_is_connected(&self->stream);
    if (self->has_begun)
        ros_receive(&self->stream, topic, packet, host);
    raw_release(own->held);
    own->held = !self->has_begun && own->output ? sample : NULL;
    own->held_arrival = packet.arrival;
    if (!own->held)
        raw_release(sample);
}

static subscription *earliest(inbox *self)
{
    subscription *first = NULL;
    for (subscription *own = self->all; own < self->all + self->count; own++) {
        if (!own->next && own->reader)
            own->next = raw_take(own->reader);
        if (own->next && (!first || own->next->arrival < first->next->arrival))
            first = own;
    }
    return first;
}

static bool has_shown_itself(const subscription *own)
{
    const ros_topic *topic = own->topic;
    return !own->output || own->kind == DRIVE ||
           (topic && topic->frame && (topic->conversion->is_latched || topic->stamps.sample_count) &&
            (own->kind != LEFT || topic->info));
}

static bool is_settled(inbox *self)
{
    const subscription *ego = inbox_find(self, EGO);
    if (!self->first_heard || !self->stream.world.clock.first_arrival ||
        (ego && !(ego->topic && ego->topic->frame)))
        return false;
    bool is_whole = ros_is_connected(&self->stream);
    for (size_t i = 0; i < self->count; i++)
        is_whole &= has_shown_itself(&self->all[i]);
    return is_whole || steady_time() - self->first_heard > SETTLING;
}

static void begin(inbox *self, const cmb_host *host)
{
    if (!ros_begin(&self->stream, host, &self->error))
        return;
    self->has_begun = true;
    for (subscription *own = self->all; own < self->all + self->count; own++) {
        if (own->held)
            ros_receive(&self->stream, own->topic, packet_of(own->held, own->held_arrival), host);
        raw_release(own->held);
        own->held = NULL;
    }
    char *lacks = inbox_lacks(self);
    if (*lacks)
        cmb_warn(host, "%s: so far %s", self->stream.origin, lacks);
    free(lacks);
}

void inbox_receive(inbox *self, const cmb_host *host)
{
    subscription *own;
    for (int i = 0; i < MOST_AT_ONCE && (own = earliest(self)); i++) {
        raw_sample *sample = own->next;
        own->next = NULL;
        receive(self, own, sample, host);
    }
    if (!self->has_begun && is_settled(self))
        begin(self, host);
}

double inbox_silence(const inbox *self)
{
    return steady_time() -
           (self->first_heard && !self->has_begun ? self->first_heard + SETTLING : self->last_heard);
}

bool inbox_next_tick(inbox *self, double *time)
{
    bool waits = self->stream.options.wait > 0;
    if (self->has_begun && waits)
        ros_note_arrival(&self->stream.world.clock, self->follows_clock ? self->clock : dds_time());
    return ros_next_tick(&self->stream, waits, time);
}
