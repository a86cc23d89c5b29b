/* Short looks at a bag's start, before it is played. */
#include "player.h"

static const double PREVIEW = 2;       /* s of each topic, and of the transforms */
static const double LONGEST_WAIT = 60; /* s for a transform that is missing, as before a localiser starts */

ros_packet packet_of(const bag_message *message)
{
    const uint64_t latest = UINT64_C(1) << 62; /* ns; sums of such times still fit */
    return (ros_packet){message->data, message->size,
                        (int64_t)(message->time < latest ? message->time : latest)};
}

/* Notes the message, and gives the seconds since the listener's first. Log times of 0 came before /clock. */
static double show(bag_player *self, bag_listener *listener, const bag_message *message)
{
    ros_preview(&self->stream, listener->topic, packet_of(message));
    listener->first = listener->first ? listener->first : message->time;
    double elapsed = message->time > listener->first ? (double)(message->time - listener->first) / 1e9 : 0;
    listener->rate = elapsed > 0 ? (double)listener->seen / elapsed : 0;
    listener->seen++;
    return elapsed;
}

static bool carries_frames(const bag_listener *listener)
{
    return listener->topic->conversion->note == ros_note_transforms;
}

void player_start_over(bag_player *self)
{
    bag_rewind(&self->bag);
    for (size_t i = 0; i < self->bag.topic_count; i++)
        bag_skip(&self->bag, i, true);
}

void player_preview(bag_player *self, size_t first)
{
    player_start_over(self);
    size_t open = 0;
    for (bag_listener *listener = self->listeners + first; listener < self->listeners + self->count;
         listener++) {
        const ros_topic *topic = listener->topic;
        if (topic->type && !listener->is_previewed && !carries_frames(listener) &&
            (!topic->conversion->pick || topic->child)) {
            open += self->bag.topics[listener->source].is_skipped;
            bag_skip(&self->bag, listener->source, false);
        }
    }
    for (const bag_message *message; open && (message = bag_next(&self->bag));) {
        bool is_done = true;
        for (bag_listener *listener = self->listeners + first; listener < self->listeners + self->count;
             listener++) {
            const ros_topic *topic = listener->topic;
            if (listener->source != message->channel->tag || !topic->type || listener->is_previewed ||
                carries_frames(listener))
                continue;
            double elapsed = show(self, listener, message);
            bool has_all = topic->conversion->is_latched || topic->stamps.sample_count == ROS_STAMP_SAMPLES;
            is_done &= listener->is_previewed = topic->frame && (has_all || elapsed > PREVIEW);
        }
        if (is_done)
            bag_skip(&self->bag, message->channel->tag, true);
        open -= is_done;
    }
}

void player_preview_frames(bag_player *self, bool (*is_enough)(bag_player *))
{
    player_start_over(self);
    size_t open = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (self->listeners[i].topic->type && carries_frames(&self->listeners[i])) {
            self->listeners[i].seen = self->listeners[i].first = 0;
            bag_skip(&self->bag, self->listeners[i].source, false);
            open++;
        }
    }
    size_t known_links = 0;
    for (const bag_message *message; open && (message = bag_next(&self->bag));) {
        bag_listener *listener = self->listeners;
        while (listener->source != message->channel->tag || !carries_frames(listener))
            listener++;
        double elapsed = show(self, listener, message);
        bool has_news = self->stream.world.frames.count > known_links;
        known_links = self->stream.world.frames.count;
        if (is_enough ? elapsed > LONGEST_WAIT || (has_news && is_enough(self)) : elapsed > PREVIEW)
            break;
    }
}

static const ros_link *moving_link(const bag_player *self)
{
    const char *vehicle = self->stream.options.vehicle_frame;
    return ros_moving_link(&self->stream.world.frames, vehicle + (vehicle[0] == '/'));
}

static bool knows_vehicle(bag_player *self)
{
    return moving_link(self);
}

/* Whether only the transforms can tell where the vehicle is. */
static bool depends_on_transforms(const bag_player *self)
{
    bool follows = false, has_poses = false;
    for (size_t i = 0; i < self->count; i++) {
        const ros_conversion *way = self->listeners[i].topic->conversion;
        follows |= way->pick != NULL;
        has_poses |= !way->pick && way->note == ros_note_pose;
    }
    return follows && !has_poses;
}

bool player_prepare(bag_player *self, const cmb_host *host)
{
    player_listen_to_helpers(self);
    player_preview_frames(self, NULL);
    if (!knows_vehicle(self) && depends_on_transforms(self))
        player_preview_frames(self, knows_vehicle);
    const ros_link *link = moving_link(self);
    for (bag_listener *listener = self->listeners; listener < self->listeners + self->count; listener++) {
        ros_topic *topic = listener->topic;
        if (listener->port && host->is_read(host, listener->port))
            topic->output = listener->port;
        if (topic->conversion->pick && link) {
            topic->frame = cmb_copy_text(link->parent);
            topic->child = cmb_copy_text(link->child);
        } else if (topic->conversion->pick && topic->output) {
            return cmb_error_at(&self->bag.error, self->path, 0,
                                "no transform of %s moves the vehicle; `vehicle_frame` names its frame",
                                topic->name);
        }
    }
    player_preview(self, 0);
    return !cmb_failed(&self->bag.error);
}
