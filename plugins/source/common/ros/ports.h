/* The ports of a source of ROS messages. They are the same whatever the topics are: those without one stay
 * unwritten, so that what reads them never runs. */
#ifndef SOURCE_ROS_PORTS_H
#define SOURCE_ROS_PORTS_H

#include "world.h"

#include <camber/msg/points.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

/* The ports that have a topic of their own, in the order in which they get it. */
enum { EGO, FIX, INERTIAL, OBJECTS, CLOUD, SCAN, LEFT, RIGHT, DEPTH, MAP, ROLES };

typedef struct {
    const char *name;
    const cmb_type *type;
    const char *liked, *disliked; /* words in a topic's name, as "a|b" */
} role;

extern const role ALL_ROLES[ROLES];

typedef struct {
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
} ros_ports;

// clang-format off
#define ROS_TOPIC_PARAMS(owner, doc)                                                                         \
    CMB_TEXT(owner, ports.topic.ego, "", doc), CMB_TEXT(owner, ports.topic.fix, "", "likewise"),             \
    CMB_TEXT(owner, ports.topic.inertial, "", "likewise"), CMB_TEXT(owner, ports.topic.objects, "", "likewise"), \
    CMB_TEXT(owner, ports.topic.cloud, "", "likewise"), CMB_TEXT(owner, ports.topic.scan, "", "likewise"),   \
    CMB_TEXT(owner, ports.topic.left, "", "likewise"), CMB_TEXT(owner, ports.topic.right, "", "likewise"),   \
    CMB_TEXT(owner, ports.topic.depth, "", "likewise"), CMB_TEXT(owner, ports.topic.map, "", "likewise")

/* A port whose pointer is `part.name` of the state. */
#define ROS_PORT(owner, part, name, type, flags)                                                             \
    {#name, &type##_type, CMB_OFFSET_(owner, part.name, CMB_MEMBER_(owner, part.name), type), flags}

#define ROS_OUTPUTS(owner)                                                                                   \
    ROS_PORT(owner, ports, ego, cmb_ego, 0), ROS_PORT(owner, ports, camera_ego, cmb_ego, 0),                 \
    ROS_PORT(owner, ports, fix, cmb_fix, 0), ROS_PORT(owner, ports, origin, cmb_fix, 0),                     \
    ROS_PORT(owner, ports, projection, cmb_projection, 0), ROS_PORT(owner, ports, inertial, cmb_inertial, 0), \
    ROS_PORT(owner, ports, objects, cmb_objects, 0), ROS_PORT(owner, ports, cloud, cmb_point_cloud, 0),      \
    ROS_PORT(owner, ports, scan, cmb_scan, 0), ROS_PORT(owner, ports, left, cmb_image, 0),                   \
    ROS_PORT(owner, ports, right, cmb_image, 0), ROS_PORT(owner, ports, camera, cmb_camera, 0),              \
    ROS_PORT(owner, ports, depth, cmb_raster, 0), ROS_PORT(owner, ports, map, cmb_road, 0)
// clang-format on

void *ros_port_of(const ros_ports *self, size_t role_index);
const char *ros_topic_asked(const ros_ports *self, size_t role_index);

/* Lets the roles' topics, which may be NULL, write their ports. */
void ros_connect_ports(const ros_ports *self, ros_topic *const topics[ROLES], ros_world *world);

/* After a tick: writes the ports that follow from the others, and withholds all that have nothing new. */
void ros_complete_ports(const ros_ports *self, ros_topic *const topics[ROLES], ros_world *world,
                        const cmb_host *host);
void ros_ports_free(const ros_ports *self);

#endif
