#include "topics.h"

#include <camber/reflect.h>
#include <ctype.h>

/* Beside another topic that becomes the same type, these would make a reader's input ambiguous. */
static bool gives_way(const bag *all, const bag_channel *own, const ros_conversion *way)
{
    if (way->convert != ros_to_objects && !strstr(way->from, "PoseWithCovarianceStamped"))
        return false;
    for (const bag_channel *other = all->topics; other < all->topics + all->topic_count; other++) {
        const ros_conversion *other_way = ros_conversion_for(other->type, NULL);
        if (other != own && other_way && other_way->to == way->to && (other_way != way || other < own))
            return true;
    }
    return false;
}

bool add_known_topics(bag_player *player, const cmb_host *host)
{
    bag *all = &player->bag;
    for (const bag_channel *source = all->topics; source < all->topics + all->topic_count; source++) {
        const ros_conversion *way = ros_conversion_for(source->type, NULL);
        if (!way || !way->to || gives_way(all, source, way))
            continue;
        char *port = cmb_copy_text(source->topic + (source->topic[0] == '/'));
        for (char *letter = port; *letter; letter++)
            *letter = (char)(isalnum((unsigned char)*letter) ? *letter : '_');
        player_add_port(player, source, port, false, host);
        free(port);
    }
    for (size_t i = 0; i < player->count; i++)
        if (player->listeners[i].port)
            return !cmb_failed(&all->error);
    return bag_lacks(all, "topic of the types " ROS_CONVERTED_TYPES, "");
}

bag_listener *listener_for(const bag_player *player, const cmb_type *type, const char *name)
{
    bag_listener *first = NULL;
    for (bag_listener *listener = player->listeners; listener < player->listeners + player->count;
         listener++) {
        if (!listener->port || !cmb_type_is(listener->port_type, type))
            continue;
        if (strcmp(listener->port_name, name) == 0)
            return listener;
        first = first && (first->topic->output || !listener->topic->output) ? first : listener;
    }
    return first;
}
