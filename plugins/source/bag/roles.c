/* Each topic that can become a role's type is a candidate. The one with the most points gets it. */
#include "roles.h"

#include <camber/reflect.h>

/* What counts for a candidate, the weightiest first. The rate then decides, and the bag's order last. */
static const double DISLIKED = -64, CALIBRATED = 32, PER_RANK = 8, LIKED = 4, IN_COLOUR = 2, RECTIFIED = 1;
static const double PER_HERTZ = 1e-4, FASTEST = 1000;

/* Poses that are wishes, and no measurements. */
#define NO_EGO "goal|initial|target|desired|setpoint|cmd"

/* Of the types that can be the ego, the better the later. */
#define EGO_TYPES "NavSatFix|TFMessage|PoseWithCovarianceStamped|PoseStamped|Odometry"

static bool has_word(const char *name, const char *words)
{
    size_t length;
    const char *word;
    for (int i = 0; *words && (word = cmb_choice_name(words, i, &length)); i++)
        if (memmem(name, strlen(name), word, length))
            return true;
    return false;
}

static bool is_grey(const ros_topic *image)
{
    return has_word(image->encoding, "mono|8UC1");
}

static bool is_candidate(const bag_listener *listener, size_t role_index)
{
    const ros_topic *topic = listener->topic;
    const cmb_type *type = topic->conversion->to;
    if (listener->port_name || !topic->type || !topic->frame || !type ||
        !cmb_type_is(type, ALL_ROLES[role_index].type))
        return false;
    if (role_index != LEFT && role_index != RIGHT && role_index != DEPTH)
        return true;
    return ros_is_depth(topic->encoding) == (role_index == DEPTH) &&
           !strstr(topic->encoding, "compressedDepth");
}

/* A right camera is one that forms a rectified pair with the left one. */
static double points_as_right(const casting *self, const ros_stream *stream, const ros_topic *image)
{
    const ros_topic *left = self->topics[LEFT], *own = ros_info_for(stream, image);
    const ros_topic *other = left ? ros_info_for(stream, left) : NULL;
    if (!own || !other || ros_baseline(&stream->world, other, own) <= 0 || is_grey(left) != is_grey(image))
        return -INFINITY;
    return LIKED * has_word(image->name, ALL_ROLES[RIGHT].liked) +
           IN_COLOUR * (left->conversion == image->conversion) +
           RECTIFIED * (has_word(left->name, "rect") == has_word(image->name, "rect"));
}

static double points_of(const casting *self, const ros_stream *stream, const bag_listener *listener,
                        size_t role_index)
{
    const ros_topic *topic = listener->topic;
    const role *wanted = &ALL_ROLES[role_index];
    if (role_index == RIGHT)
        return points_as_right(self, stream, topic);
    double points =
        LIKED * has_word(topic->name, wanted->liked) + DISLIKED * has_word(topic->name, wanted->disliked);
    if (role_index == EGO && has_word(topic->name, NO_EGO))
        return -INFINITY;
    if (role_index == EGO)
        points += PER_RANK * cmb_choice_index(EGO_TYPES, strchr(topic->conversion->from, '/') + 1) +
                  DISLIKED * topic->lacks_poses;
    if (role_index == OBJECTS)
        points += PER_RANK * (has_word(topic->conversion->from, "Tracked") +
                              has_word(topic->conversion->from, "Tracked|Predicted"));
    if (role_index != LEFT)
        return points + PER_HERTZ * fmin(listener->rate, FASTEST);
    const ros_topic *info = ros_info_for(stream, topic);
    /* P's fourth number falls from left to right. */
    return points + IN_COLOUR * !is_grey(topic) + RECTIFIED * has_word(topic->name, "rect") +
           (info ? CALIBRATED + PER_HERTZ * cmb_clamp(info->lens.given.p[3], -FASTEST, FASTEST) : 0);
}

static bool is_asked(const casting *self, size_t role_index)
{
    return *self->asked[role_index] && strcmp(self->asked[role_index], "none") != 0;
}

static bool listens_as(const bag_player *player, const bag_channel *source, const ros_conversion *way)
{
    for (size_t i = 0; i < player->count; i++)
        if (player->listeners[i].source == source->tag && player->listeners[i].topic->conversion == way &&
            !player->listeners[i].port_name)
            return true;
    return false;
}

static bool invite(const casting *self, bag_player *player, size_t role_index)
{
    const char *asked = self->asked[role_index];
    const bag_channel *named = is_asked(self, role_index) ? bag_topic_named(&player->bag, asked) : NULL;
    if (is_asked(self, role_index) && !named)
        return bag_lacks(&player->bag, "topic ", asked);
    for (size_t i = 0; self->is_wanted[role_index] && i < player->bag.topic_count; i++) {
        const bag_channel *source = &player->bag.topics[i];
        const ros_conversion *way = ros_conversion_for(source->type, ALL_ROLES[role_index].type);
        if (source == named && !way)
            return cmb_error_at(&player->bag.error, player->path, 0,
                                "the topic %s has the type %s, which cannot be the %s", source->topic,
                                source->type, ALL_ROLES[role_index].name);
        if (!way || (*asked ? source != named : way->pick && ros_is_static(source->topic)) ||
            listens_as(player, source, way))
            continue;
        player_listen(player, source, way);
    }
    return true;
}

static bool is_asked_for(const casting *self, const bag_player *player, const bag_listener *listener,
                         size_t role_index)
{
    return is_asked(self, role_index) &&
           bag_topic_named(&player->bag, self->asked[role_index]) == &player->bag.topics[listener->source];
}

static bool cast(casting *self, bag_player *player, size_t role_index)
{
    const char *asked = self->asked[role_index];
    double most = -INFINITY;
    for (size_t i = 0; self->is_wanted[role_index] && i < player->count; i++) {
        const bag_listener *listener = &player->listeners[i];
        bool is_taken = role_index == RIGHT
                            ? listener->topic == self->topics[LEFT]
                            : role_index == LEFT && is_asked_for(self, player, listener, RIGHT);
        if (!is_candidate(listener, role_index) || is_taken ||
            (*asked && !is_asked_for(self, player, listener, role_index)))
            continue;
        double points = *asked ? 0 : points_of(self, &player->stream, listener, role_index);
        if (points > most) {
            most = points;
            self->topics[role_index] = listener->topic;
        }
    }
    if (self->topics[role_index])
        self->topics[role_index]->is_named = is_asked(self, role_index);
    return self->topics[role_index] || !self->is_wanted[role_index] || !is_asked(self, role_index) ||
           cmb_error_at(&player->bag.error, player->path, 0,
                        "the topic %s has no message that can be the %s%s", asked, ALL_ROLES[role_index].name,
                        role_index == EGO ? "; for transforms, `vehicle_frame` names the frame that moves"
                                          : "");
}

bool cast_roles(casting *self, bag_player *player, const cmb_host *host)
{
    for (size_t i = 0; i < ROLES; i++)
        if (!invite(self, player, i))
            return false;
    if (!player_prepare(player, host))
        return false;
    for (size_t i = 0; i < ROLES; i++)
        if (!cast(self, player, i))
            return false;
    return true;
}

char *rivals_for(const casting *self, const bag_player *player, size_t role_index)
{
    char *names = cmb_copy_text("");
    for (size_t i = 0; role_index != RIGHT && i < player->count; i++) {
        const ros_topic *topic = player->listeners[i].topic;
        if (!is_candidate(&player->listeners[i], role_index) || topic == self->topics[role_index] ||
            topic == self->topics[RIGHT])
            continue;
        char *longer = cmb_format("%s%s%s", names, *names ? ", " : "", topic->name);
        free(names);
        names = longer;
    }
    return names;
}
