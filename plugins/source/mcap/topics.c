/* Which topics of a file a node plays, and under which names. */
#include "player.h"

#include <camber/memory.h>
#include <camber/table.h>
#include <ctype.h>

static bool refuse_with_topics(mcap_reader *reader, const char *lacking, const char *name)
{
    char present[sizeof reader->error.text] = "";
    for (size_t i = 0, used = 0; i < reader->channel_count && used < sizeof present; i++)
        if (!reader->format || reader->channels[i].camber_type)
            used += (size_t)snprintf(present + used, sizeof present - used, "%s%s", used ? ", " : "",
                                     reader->channels[i].topic);
    return cmb_error_at(&reader->error, reader->path, 0, "it has no %s%s%s; it has %s", lacking, name,
                        reader->is_cut ? " before where it is cut" : "", *present ? present : "no topics");
}

static bool play(player *self, const mcap_channel *channel, const char *port, const cmb_host *host)
{
    mcap_reader *reader = &self->reader;
    const char *schema = mcap_schema_name(reader, channel);
    played_topic topic = {.channel = channel, .way = channel->camber_type ? NULL : conversion_of(schema)};
    if (strcmp(channel->encoding, "cdr") != 0)
        return cmb_error_at(&reader->error, reader->path, 0,
                            "the topic %s is encoded as %s, not as ROS 2's cdr", channel->topic,
                            channel->encoding);
    if (!channel->camber_type && !topic.way)
        return cmb_error_at(&reader->error, reader->path, 0,
                            "the topic %s has the type %s; Camber reads " BAG_TYPES, channel->topic, schema);
    topic.type = topic.way ? topic.way->to : recorded_type(reader, channel, host, &reader->error);
    if (!topic.type)
        return false;
    for (size_t i = 0; i < self->played_count; i++)
        if (self->played[i].type == topic.type && strcmp(self->played[i].channel->topic, channel->topic) == 0)
            topic.message = self->played[i].message;
    topic.message = topic.message ? topic.message : host->add_output(host, port, topic.type);
    topic.given = topic.way ? cmb_alloc(1, topic.way->from->size) : NULL;
    CMB_PUSH(self->played, self->played_count, topic);
    return true;
}

static bool play_named(player *self, const cmb_value *wanted, const cmb_host *host)
{
    mcap_reader *reader = &self->reader;
    const char *topic = cmb_value_text(wanted, &reader->error);
    size_t before = self->played_count;
    for (size_t i = 0; i < reader->channel_count && !cmb_failed(&reader->error); i++) {
        const char *name = reader->channels[i].topic;
        if (strcmp(name + (name[0] == '/'), topic + (topic[0] == '/')) == 0)
            play(self, &reader->channels[i], wanted->key, host);
    }
    return !cmb_failed(&reader->error) &&
           (self->played_count > before || refuse_with_topics(reader, "topic ", topic));
}

static bool play_node(player *self, const char *node, const cmb_host *host)
{
    mcap_reader *reader = &self->reader;
    size_t length = strlen(node);
    for (size_t i = 0; i < reader->channel_count; i++) {
        const mcap_channel *channel = &reader->channels[i];
        const char *topic = channel->topic;
        if (channel->camber_type && topic[0] == '/' && strncmp(topic + 1, node, length) == 0 &&
            topic[length + 1] == '/' && !play(self, channel, topic + length + 2, host))
            return false;
    }
    return self->played_count || refuse_with_topics(reader, "topic of the node ", node);
}

/* /camera/image_raw becomes the port camera_image_raw. */
static bool play_all_known(player *self, const cmb_host *host)
{
    mcap_reader *reader = &self->reader;
    for (size_t i = 0; i < reader->channel_count && !cmb_failed(&reader->error); i++) {
        const mcap_channel *channel = &reader->channels[i];
        char *port = cmb_copy_text(channel->topic + (channel->topic[0] == '/'));
        for (char *letter = port; *letter; letter++)
            *letter = (char)(isalnum((unsigned char)*letter) ? *letter : '_');
        if (conversion_of(mcap_schema_name(reader, channel)))
            play(self, channel, port, host);
        free(port);
    }
    return !cmb_failed(&reader->error) &&
           (self->played_count || refuse_with_topics(reader, "topic of the types ", BAG_TYPES));
}

bool choose_topics(player *self, const cmb_host *host)
{
    if (!self->topics)
        return self->reader.format ? play_node(self, *self->node ? self->node : host->node, host)
                                   : play_all_known(self, host);
    if (self->topics->kind != CMB_VALUE_TABLE || self->topics->count || !self->topics->member_count)
        return cmb_value_error(&self->reader.error, self->topics,
                               "'topics' must be like { ego = \"/odom\" }");
    for (size_t i = 0; i < self->topics->member_count; i++)
        if (!play_named(self, &self->topics->members[i], host))
            return false;
    return true;
}
