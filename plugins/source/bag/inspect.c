#include "inspect.h"

#include "roles.h"

typedef struct {
    ros_topic *topic;
    uint64_t count, timed;
    double first, last; /* s */
} tally;

static void count_message(tally *counted, const ros_clock *clock, bool is_early)
{
    counted->count++;
    if (is_early)
        return;
    counted->first = counted->timed++ ? counted->first : clock->arrival;
    counted->last = clock->arrival;
}

/* The last tally is of all topics together. */
static void read_through(bag_player *player, tally *tallies)
{
    bag *all = &player->bag;
    ros_frames *frames = &player->stream.world.frames;
    ros_clock clock = {0};
    for (size_t i = 0; i < frames->count; i++)
        frames->links[i].count = 0;
    bag_rewind(all);
    for (size_t i = 0; i < all->topic_count; i++) {
        tallies[i].topic =
            player_listen(player, &all->topics[i], ros_conversion_for(all->topics[i].type, NULL))->topic;
        bag_skip(all, i, false);
    }
    const bag_message *message;
    while ((message = bag_next(all)) && !message->time)
        continue;
    clock.first_arrival = message ? packet_of(message).arrival : 0;
    ros_set_clock(&clock, NULL, 0);
    for (bag_rewind(all); (message = bag_next(all));) {
        tally *counted = &tallies[message->channel->tag];
        bool is_early = ros_note_arrival(&clock, packet_of(message).arrival);
        if (counted->topic->type &&
            (!counted->count || counted->topic->conversion->note == ros_note_transforms))
            ros_preview(&player->stream, counted->topic, packet_of(message));
        count_message(counted, &clock, is_early);
        count_message(&tallies[all->topic_count], &clock, is_early);
    }
}

static char *roles_of(const casting *cast, const bag_channel *source)
{
    char *roles = cmb_copy_text("");
    for (size_t i = 0; i < ROLES; i++) {
        if (!cast->topics[i] || cast->topics[i]->name != source->topic)
            continue;
        char *longer = cmb_format("%s%s%s", roles, *roles ? " " : "", ALL_ROLES[i].name);
        free(roles);
        roles = longer;
    }
    return roles;
}

static bag_topic describe(const casting *cast, const bag_channel *source, const tally *counted)
{
    const ros_topic *topic = counted->topic;
    const cmb_type *type =
        topic->encoding && ros_is_depth(topic->encoding) ? &cmb_raster_type : topic->conversion->to;
    double lasted = counted->last - counted->first;
    return (bag_topic){cmb_copy_text(source->topic),
                       cmb_copy_text(source->type),
                       cmb_copy_text(topic->frame ? topic->frame : ""),
                       cmb_copy_text(source->camber_type   ? source->camber_type
                                     : topic->type && type ? type->name
                                                           : ""),
                       roles_of(cast, source),
                       cmb_copy_text(topic->type ? "" : topic->error.text),
                       counted->count,
                       lasted > 0 ? (double)(counted->timed - 1) / lasted : 0};
}

static void list_contents(bag_player *player, const casting *cast, bag_contents *contents)
{
    const bag *all = &player->bag;
    tally *tallies = CMB_NEW(tally, all->topic_count + 1), *whole = &tallies[all->topic_count];
    read_through(player, tallies);
    *contents = (bag_contents){cmb_copy_text(all->first.container->name), all->parts.count, whole->count,
                               .seconds = whole->last - whole->first};
    for (size_t i = 0; i < all->topic_count; i++)
        CMB_PUSH(contents->topics, contents->topic_count, describe(cast, &all->topics[i], &tallies[i]));
    const ros_frames *frames = &player->stream.world.frames;
    for (const ros_link *link = frames->links; link < frames->links + frames->count; link++)
        CMB_PUSH(contents->links, contents->link_count,
                 (bag_link){cmb_copy_text(link->parent), cmb_copy_text(link->child), link->is_static,
                            link->count});
    free(tallies);
}

cmb_status inspect_bag(const void *argument, void *result, const cmb_host *host)
{
    const char *path = ((const bag_path *)argument)->path;
    bag_player player = {path ? path : "", .stream.options = {"", "", 0, RECTIFY_BY_NAME, .tf = true}};
    casting cast = {0};
    for (size_t i = 0; i < ROLES; i++) {
        cast.asked[i] = "";
        cast.is_wanted[i] = true;
    }
    if (bag_open(&player.bag, player.path) && cast_roles(&cast, &player, host))
        list_contents(&player, &cast, result);
    cmb_error cycle = {0};
    if (!frames_check(&player.stream.world.frames, &cycle))
        cmb_warn(host, "%s: %s", player.path, cycle.text);
    if (cmb_failed(&player.bag.parts.warning))
        cmb_warn(host, "%s", player.bag.parts.warning.text);
    if (player.bag.cut_part)
        cmb_warn(host, "%s is cut short", player.bag.cut_part);
    cmb_status status =
        cmb_failed(&player.bag.error) ? cmb_refuse(host, "%s", player.bag.error.text) : CMB_OK;
    player_free(&player);
    return status;
}
