/* The ports are the same for every bag. Those that a bag has no topic for stay unwritten, so that what reads
 * them never runs. */
#include "inspect.h"
#include "roles.h"

#include <camber/geodesy.h>
#include <camber/msg/points.h>
#include <camber/msg/road.h>
#include <camber/reflect.h>

typedef struct {
    bag_player player;
    struct {
        const char *ego, *fix, *inertial, *objects, *cloud, *scan, *left, *right, *depth, *map;
    } topic;
    cmb_ego *ego, *camera_ego;
    cmb_fix *fix, *origin;
    cmb_projection *projection;
    cmb_inertial *inertial;
    cmb_objects *objects;
    cmb_point_cloud *cloud;
    cmb_scan *scan;
    cmb_image *left, *right;
    cmb_camera *camera;
    cmb_raster *depth;
    cmb_road *map;
    casting casting;
} source;

static void *port_of(const source *self, size_t role_index)
{
    void *const ports[ROLES] = {self->ego,  self->fix,  self->inertial, self->objects, self->cloud,
                                self->scan, self->left, self->right,    self->depth,   self->map};
    return ports[role_index];
}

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
    self->casting =
        (casting){.asked = {self->topic.ego, self->topic.fix, self->topic.inertial, self->topic.objects,
                            self->topic.cloud, self->topic.scan, self->topic.left, self->topic.right,
                            self->topic.depth, self->topic.map}};
    bool *is_wanted = self->casting.is_wanted;
    for (size_t i = 0; i < ROLES; i++)
        is_wanted[i] = i == EGO || host->is_read(host, port_of(self, i));
    is_wanted[FIX] |= host->is_read(host, self->projection) || host->is_read(host, self->origin);
    is_wanted[LEFT] |=
        is_wanted[RIGHT] || host->is_read(host, self->camera) || host->is_read(host, self->camera_ego);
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
    if (left && !left->info && host->is_read(host, self->camera))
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
    for (size_t i = 0; i < ROLES; i++) {
        has_any |= topics[i] != NULL;
        if (topics[i])
            topics[i]->output = port_of(self, i);
    }
    if (!has_any) {
        bag_lacks(&player->bag, "topic that this config can use", "");
        return cmb_refuse(host, "%s", player->bag.error.text);
    }
    player->stream.world.ego = topics[EGO];
    player->stream.world.earth.topic = topics[FIX];
    ros_pair_images(topics[LEFT], topics[RIGHT]);
    cmb_status status = player_begin(player, host);
    if (status == CMB_OK)
        tell_choices(self, host);
    return status;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    return player_advance(&((source *)state)->player, host, time);
}

/* As from KITTI, each left image comes with a right one, if only an empty one, and with its camera. */
static void complete_picture(source *self, const cmb_host *host)
{
    ros_world *world = &self->player.stream.world;
    const ros_topic *left = self->casting.topics[LEFT];
    bool is_new = left && left->is_written;
    if (!is_new)
        host->withhold(host, self->right);
    if (!is_new || !left->info || !ros_camera_at(world, left->info, left->time, self->camera))
        host->withhold(host, self->camera);
    if (!is_new || !ros_ego_at(world, left->time, self->camera_ego))
        host->withhold(host, self->camera_ego);
}

static cmb_status step(void *state, const cmb_host *host)
{
    source *self = state;
    cmb_status status = player_step(&self->player, host);
    for (size_t i = 0; i < ROLES; i++)
        if (i != RIGHT && !(self->casting.topics[i] && self->casting.topics[i]->is_written))
            host->withhold(host, port_of(self, i));
    complete_picture(self, host);
    if (ros_take_projection(&self->player.stream.world.earth, self->projection)) {
        *self->origin = cmb_unproject(self->projection, cmb_xy(0, 0));
    } else {
        host->withhold(host, self->projection);
        host->withhold(host, self->origin);
    }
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
    for (size_t i = 0; i < ROLES; i++)
        cmb_message_free(ALL_ROLES[i].type, port_of(self, i));
    player_free(&self->player);
}

CMB_PLUGIN(
    source, "source.bag",
    "Plays a ROS 1 or ROS 2 bag, and finds the topics of the ego and its sensors by itself.",
    CMB_PARAMS(
        CMB_PATH(source, player.path, CMB_REQUIRED, "a bag's folder, or a .mcap, .db3 or .bag file"),
        CMB_TEXT(source, topic.ego, "", "its topic, or none; else the likeliest. It may be /tf, or fixes"),
        CMB_TEXT(source, topic.fix, "", "likewise"), CMB_TEXT(source, topic.inertial, "", "likewise"),
        CMB_TEXT(source, topic.objects, "", "likewise"), CMB_TEXT(source, topic.cloud, "", "likewise"),
        CMB_TEXT(source, topic.scan, "", "likewise"), CMB_TEXT(source, topic.left, "", "likewise"),
        CMB_TEXT(source, topic.right, "", "likewise"), CMB_TEXT(source, topic.depth, "", "likewise"),
        CMB_TEXT(source, topic.map, "", "likewise"),
        CMB_TABLE(source, player.topics, "", "more ports, of any type, as in { command = \"/cmd_vel\" }"),
        BAG_PLAYER_PARAMS(source)),
    CMB_OUTPUTS(CMB_PORT(source, ego, cmb_ego), CMB_PORT(source, camera_ego, cmb_ego),
                CMB_PORT(source, fix, cmb_fix), CMB_PORT(source, origin, cmb_fix),
                CMB_PORT(source, projection, cmb_projection), CMB_PORT(source, inertial, cmb_inertial),
                CMB_PORT(source, objects, cmb_objects), CMB_PORT(source, cloud, cmb_point_cloud),
                CMB_PORT(source, scan, cmb_scan), CMB_PORT(source, left, cmb_image),
                CMB_PORT(source, right, cmb_image), CMB_PORT(source, camera, cmb_camera),
                CMB_PORT(source, depth, cmb_raster), CMB_PORT(source, map, cmb_road)),
    CMB_FUNCTIONS(CMB_FUNCTION("inspect", inspect_bag, bag_path, bag_contents,
                               "Reads a bag through, and lists what it holds.")),
    .configure = configure, .start = start, .advance = advance, .step = step, .finish = finish,
    .destroy = destroy, BAG_PLAYER_METRICS);
