/* Which topics of a bag are listened to, and at which ports they come out. */
#include "player.h"
#include "recorded.h"

#include <camber/reflect.h>
#include <camber/table.h>

bag_listener *player_listen(bag_player *self, const bag_channel *source, const ros_conversion *conversion)
{
    bool is_ros_1 = strcmp(source->encoding, "ros1") == 0;
    ros_topic *topic = ros_add_topic(&self->stream, source->topic, source->type, source->definition,
                                     is_ros_1 ? ROS_1_WIRE : ROS_CDR, conversion);
    if (!is_ros_1 && strcmp(source->encoding, "cdr") != 0) {
        topic->type = NULL;
        topic->error.text[0] = '\0';
        cmb_error_record(&topic->error, NULL, 0, "it is encoded as %.40s, not as cdr or ros1",
                         source->encoding);
    }
    CMB_PUSH(self->listeners, self->count, (bag_listener){topic, .source = source->tag});
    return &self->listeners[self->count - 1];
}

static bool to_recorded(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)world;
    (void)motion;
    cmb_grid scratch = {0};
    bag_message given = {.data = message.bytes.data, .size = message.bytes.size};
    bool is_read = recorded_read(&given, topic->type, topic->output, &scratch);
    cmb_message_free(&cmb_grid_type, &scratch);
    return is_read || ros_unsound(topic, "it does not fit its type");
}

/* A port that Camber recorded, played beside standard topics. */
static const ros_conversion RECORDED = {.takes_bytes = true, .is_latched = true, .convert = to_recorded};

bool player_add_port(bag_player *self, const bag_channel *source, const char *port, bool is_named,
                     const cmb_host *host)
{
    const ros_conversion *way = source->camber_type ? NULL : ros_conversion_for(source->type, NULL);
    if (way && !way->to)
        way = ros_conversion_for(source->type, &cmb_ego_type);
    bag_listener *listener = player_listen(self, source, way);
    ros_topic *topic = listener->topic;
    if (source->camber_type) {
        topic->conversion = &RECORDED;
        topic->type = recorded_type(self->path, source, host, &self->bag.error);
    }
    if (!topic->type)
        return !is_named ||
               cmb_error_at(&self->bag.error, self->path, 0, "the topic %s of the type %s cannot be read: %s",
                            source->topic, source->type, topic->error.text);
    const ros_conversion *as_depth = ros_conversion_for(source->type, &cmb_raster_type);
    if (as_depth)
        player_preview(self, self->count - 1);
    if (as_depth && topic->encoding && ros_is_depth(topic->encoding))
        topic->conversion = way = as_depth;
    topic->is_named = is_named;
    listener->port_type = way ? way->to : topic->type;
    listener->port = host->add_output(host, port, listener->port_type);
    listener->port_name = cmb_copy_text(port);
    return !cmb_failed(&self->bag.error);
}

bool player_check_topics(bag_player *self)
{
    const cmb_value *topics = self->topics;
    return (topics->kind == CMB_VALUE_TABLE && !topics->count && topics->member_count) ||
           cmb_value_error(&self->bag.error, topics, "'topics' must be like { ego = \"/odom\" }");
}

bool player_add_named_ports(bag_player *self, const cmb_host *host)
{
    for (size_t i = 0; player_check_topics(self) && i < self->topics->member_count; i++) {
        const cmb_value *wanted = &self->topics->members[i];
        const char *name = cmb_value_text(wanted, &self->bag.error);
        const bag_channel *source = bag_topic_named(&self->bag, name);
        if (!source)
            return bag_lacks(&self->bag, "topic ", name);
        if (!player_add_port(self, source, wanted->key, true, host))
            return false;
    }
    return !cmb_failed(&self->bag.error);
}

static bool is_heard(const bag_player *self, const bag_channel *source, const ros_conversion *way)
{
    for (size_t i = 0; i < self->count; i++)
        if (self->listeners[i].source == source->tag && self->listeners[i].topic->conversion == way)
            return true;
    return false;
}

/* Some bags carry other robots' trees, or old ones, under names like /tf_old. */
static bool is_tree(const char *name)
{
    const char *last = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    return strcmp(last, "tf") == 0 || strcmp(last, "tf_static") == 0;
}

void player_listen_to_helpers(bag_player *self)
{
    for (const bag_channel *source = self->bag.topics; source < self->bag.topics + self->bag.topic_count;
         source++) {
        const ros_conversion *way = ros_conversion_for(source->type, NULL);
        bool helps =
            way && (way->note == ros_note_lens ||
                    (way->note == ros_note_transforms && self->stream.options.tf && is_tree(source->topic)));
        if (helps && !is_heard(self, source, way))
            player_listen(self, source, way);
    }
}
