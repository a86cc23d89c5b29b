#include "inspect.h"
#include "roles.h"

typedef struct {
    bag_player player;
    ros_ports ports;
    casting casting;
} source;

static cmb_status configure(void *state, const cmb_host *host)
{
    bag_player *player = &((source *)state)->player;
    if (player->topics &&
        !(bag_open(&player->bag, player->path ? player->path : "") && player_add_named_ports(player, host)))
        return cmb_refuse(host, "%s", player->bag.error.text);
    return CMB_OK;
}

/* The ego is always sought, since objects, maps and the earth are placed by it. */
static void find_wanted_roles(source *self, const cmb_host *host)
{
    const ros_ports *ports = &self->ports;
    bool *is_wanted = self->casting.is_wanted;
    for (size_t i = 0; i < ROLES; i++) {
        self->casting.asked[i] = ros_topic_asked(ports, i);
        is_wanted[i] = i == EGO || host->is_read(host, ros_port_of(ports, i));
    }
    is_wanted[FIX] |= host->is_read(host, ports->projection) || host->is_read(host, ports->origin);
    is_wanted[LEFT] |=
        is_wanted[RIGHT] || host->is_read(host, ports->camera) || host->is_read(host, ports->camera_ego);
}

static void tell_choices(const source *self, const cmb_host *host)
{
    for (size_t i = 0; i < ROLES; i++) {
        char *rivals = rivals_for(&self->casting, &self->player, i);
        if (self->casting.topics[i] && *rivals && !*self->casting.asked[i])
            cmb_inform(host, "the %s is %s; --set %s.%s=TOPIC chooses another of %s", ALL_ROLES[i].name,
                       self->casting.topics[i]->name, host->node, ALL_ROLES[i].name, rivals);
        free(rivals);
    }
    const ros_topic *left = self->casting.topics[LEFT];
    if (left && !left->info && host->is_read(host, self->ports.camera))
        cmb_warn(host, "%s: no calibrated CameraInfo belongs to %s, so its pictures are only shown",
                 self->player.path, left->name);
}

static cmb_status start(void *state, const cmb_host *host)
{
    source *self = state;
    bag_player *player = &self->player;
    find_wanted_roles(self, host);
    if ((!player->topics && !bag_open(&player->bag, player->path ? player->path : "")) ||
        !cast_roles(&self->casting, player, host))
        return cmb_refuse(host, "%s", player->bag.error.text);
    ros_topic **topics = self->casting.topics;
    bool has_any = player->topics;
    for (size_t i = 0; i < ROLES; i++)
        has_any |= topics[i] != NULL;
    if (!has_any) {
        bag_lacks(&player->bag, "topic that this config can use", "");
        return cmb_refuse(host, "%s", player->bag.error.text);
    }
    ros_connect_ports(&self->ports, topics, &player->stream.world);
    cmb_status status = player_begin(player, host);
    if (status == CMB_OK)
        tell_choices(self, host);
    return status;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    return player_advance(&((source *)state)->player, host, time);
}

static cmb_status step(void *state, const cmb_host *host)
{
    source *self = state;
    cmb_status status = player_step(&self->player, host);
    ros_complete_ports(&self->ports, self->casting.topics, &self->player.stream.world, host);
    return status;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    ros_set_metrics(&((source *)state)->player.stream, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    source *self = state;
    ros_ports_free(&self->ports);
    player_free(&self->player);
}

CMB_PLUGIN(
    source, "source.bag",
    "Plays a ROS 1 or ROS 2 bag, and finds the topics of the ego and its sensors by itself.",
    CMB_PARAMS(CMB_PATH(source, player.path, CMB_REQUIRED, "a bag's folder, or a .mcap, .db3 or .bag file"),
               ROS_TOPIC_PARAMS(source, "its topic, or none; else the likeliest. It may be /tf, or fixes"),
               CMB_TABLE(source, player.topics, "",
                         "more ports, of any type, as in { command = \"/cmd_vel\" }"),
               BAG_PLAYER_PARAMS(source)),
    CMB_OUTPUTS(ROS_OUTPUTS(source)),
    CMB_FUNCTIONS(CMB_FUNCTION("inspect", inspect_bag, bag_path, bag_contents,
                               "Reads a bag through, and lists what it holds.")),
    .configure = configure, .start = start, .advance = advance, .step = step, .finish = finish,
    .destroy = destroy, BAG_PLAYER_METRICS);
