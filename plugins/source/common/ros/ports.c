#include "ports.h"

#include <camber/geodesy.h>
#include <camber/reflect.h>

const role ALL_ROLES[ROLES] = {
    {"ego", &cmb_ego_type, "kinematic_state|filtered|locali|ekf|ego", "truth"},
    {"fix", &cmb_fix_type, "fix|gnss", "filtered|goal|origin|datum|home"},
    {"inertial", &cmb_inertial_type, "data", "raw|camera"},
    {"objects", &cmb_objects_type, "track", "debug|truth"},
    {"cloud", &cmb_point_cloud_type, "concatenated|top|lidar|velo|ouster|os_",
     "map|depth|camera|radar|debug|ground|obstacle"},
    {"scan", &cmb_scan_type, "front", "rear|back"},
    {"left", &cmb_image_type, "left|front", "right|rear|back|side|depth|debug|seg|ir_|thermal"},
    {"right", &cmb_image_type, "right", ""},
    {"depth", &cmb_raster_type, "depth", ""},
    {"map", &cmb_road_type, "", "costmap"},
};

void *ros_port_of(const ros_ports *self, size_t role_index)
{
    void *const ports[ROLES] = {self->ego,  self->fix,  self->inertial, self->objects, self->cloud,
                                self->scan, self->left, self->right,    self->depth,   self->map};
    return ports[role_index];
}

const char *ros_topic_asked(const ros_ports *self, size_t role_index)
{
    const char *const topics[ROLES] = {
        self->topic.ego,  self->topic.fix,  self->topic.inertial, self->topic.objects, self->topic.cloud,
        self->topic.scan, self->topic.left, self->topic.right,    self->topic.depth,   self->topic.map};
    return topics[role_index];
}

void ros_connect_ports(const ros_ports *self, ros_topic *const topics[ROLES], ros_world *world)
{
    for (size_t i = 0; i < ROLES; i++)
        if (topics[i])
            topics[i]->output = ros_port_of(self, i);
    world->ego = topics[EGO];
    world->earth.topic = topics[FIX];
    ros_pair_images(topics[LEFT], topics[RIGHT]);
}

/* As from KITTI, each left image comes with a right one, if only an empty one, and with its camera. */
static void complete_picture(const ros_ports *self, const ros_topic *left, ros_world *world,
                             const cmb_host *host)
{
    bool is_new = left && left->is_written;
    if (!is_new)
        host->withhold(host, self->right);
    if (!is_new || !left->info || !ros_camera_at(world, left->info, left->time, self->camera))
        host->withhold(host, self->camera);
    if (!is_new || !ros_ego_at(world, left->time, self->camera_ego))
        host->withhold(host, self->camera_ego);
}

void ros_complete_ports(const ros_ports *self, ros_topic *const topics[ROLES], ros_world *world,
                        const cmb_host *host)
{
    for (size_t i = 0; i < ROLES; i++)
        if (i != RIGHT && !(topics[i] && topics[i]->is_written))
            host->withhold(host, ros_port_of(self, i));
    complete_picture(self, topics[LEFT], world, host);
    if (ros_take_projection(&world->earth, self->projection)) {
        *self->origin = cmb_unproject(self->projection, cmb_xy(0, 0));
    } else {
        host->withhold(host, self->projection);
        host->withhold(host, self->origin);
    }
}

void ros_ports_free(const ros_ports *self)
{
    for (size_t i = 0; i < ROLES; i++)
        cmb_message_free(ALL_ROLES[i].type, ros_port_of(self, i));
}
