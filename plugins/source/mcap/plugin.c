#include "compare.h"
#include "replay.h"
#include "topics.h"

#include <camber/geodesy.h>
#include <camber/msg/points.h>
#include <camber/msg/road.h>
#include <camber/table.h>

typedef struct {
    const char *node;
    bag_player player;
    replay replay; /* with ports, it plays in the player's place */
    cmb_projection *projection;
} source;

static bool names_recorded_ports(bag_player *player)
{
    for (size_t i = 0; i < player->topics->member_count; i++) {
        const char *name = cmb_value_text(&player->topics->members[i], &player->bag.error);
        const bag_channel *topic = bag_topic_named(&player->bag, name);
        if (!topic || !topic->camber_type)
            return false;
    }
    return true;
}

static bool add_ports(source *self, const cmb_host *host)
{
    bag_player *player = &self->player;
    if (!player->topics)
        return player->bag.first.format
                   ? replay_add_node(&self->replay, *self->node ? self->node : host->node, host)
                   : add_known_topics(player, host);
    if (!player_check_topics(player) || !names_recorded_ports(player))
        return player_add_named_ports(player, host);
    for (size_t i = 0; i < player->topics->member_count; i++) {
        const cmb_value *wanted = &player->topics->members[i];
        replay_add_port(&self->replay, bag_topic_named(&player->bag, wanted->text), wanted->key, host);
    }
    return !cmb_failed(&player->bag.error);
}

static cmb_status configure(void *state, const cmb_host *host)
{
    source *self = state;
    bag_player *player = &self->player;
    self->replay.bag = &player->bag;
    if (!bag_open(&player->bag, player->path ? player->path : "") || !add_ports(self, host))
        return cmb_refuse(host, "%s", player->bag.error.text);
    if (listener_for(player, &cmb_fix_type, "") && listener_for(player, &cmb_ego_type, ""))
        self->projection = host->add_output(host, "projection", &cmb_projection_type);
    return CMB_OK;
}

static ros_topic *image_named(const bag_player *player, const char *name)
{
    const bag_listener *found = listener_for(player, &cmb_image_type, name);
    return found && strcmp(found->port_name, name) == 0 ? found->topic : NULL;
}

static cmb_status start(void *state, const cmb_host *host)
{
    source *self = state;
    bag_player *player = &self->player;
    if (self->replay.count)
        return CMB_OK;
    if (!player_prepare(player, host))
        return cmb_refuse(host, "%s", player->bag.error.text);
    ros_world *world = &player->stream.world;
    const bag_listener *ego = listener_for(player, &cmb_ego_type, "ego"),
                       *fix = listener_for(player, &cmb_fix_type, "fix");
    world->ego = ego ? ego->topic : NULL;
    if (fix && self->projection && host->is_read(host, self->projection)) {
        fix->topic->output = fix->port;
        world->earth.topic = fix->topic;
    }
    ros_pair_images(image_named(player, "left"), image_named(player, "right"));
    return player_begin(player, host);
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    source *self = state;
    return self->replay.count ? replay_advance(&self->replay, host, time)
                              : player_advance(&self->player, host, time);
}

static cmb_status step(void *state, const cmb_host *host)
{
    source *self = state;
    if (self->replay.count)
        return replay_step(&self->replay, host);
    cmb_status status = player_step(&self->player, host);
    if (self->projection && !ros_take_projection(&self->player.stream.world.earth, self->projection))
        host->withhold(host, self->projection);
    return status;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const source *self = state;
    if (!self->replay.count)
        ros_set_metrics(&self->player.stream, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    source *self = state;
    replay_free(&self->replay);
    player_free(&self->player);
}

CMB_PLUGIN(
    source, "source.mcap",
    "Stands in for a recorded node, with its ports; or plays the topics of a ROS bag, each as a port. It "
    "owns "
    "the clock only if no other node does.",
    CMB_PARAMS(CMB_PATH(source, player.path, CMB_REQUIRED, "the recording, or a bag of any kind"),
               CMB_TEXT(source, node, "", "the recorded node; else the one of this node's name"),
               CMB_TABLE(source, player.topics, "",
                         "topics by port, as in { ego = \"/odom\" }; else all of a bag that Camber can read"),
               BAG_PLAYER_PARAMS(source)),
    CMB_FUNCTIONS(CMB_FUNCTION("contents", list_contents, recording_path, recording_contents,
                               "Lists a file's topics."),
                  CMB_FUNCTION("compare", compare_recordings, recording_pair, first_difference,
                               "Finds the first tick, port and field that differ.")),
    CMB_TYPES(&cmb_ego_type, &cmb_fix_type, &cmb_scan_type, &cmb_image_type, &cmb_camera_type, &cmb_road_type,
              &cmb_objects_type, &cmb_point_cloud_type, &cmb_inertial_type, &cmb_projection_type),
    .flags = CMB_SPARE_CLOCK, .configure = configure, .start = start, .advance = advance, .step = step,
    .finish = finish, .destroy = destroy, BAG_PLAYER_METRICS);
