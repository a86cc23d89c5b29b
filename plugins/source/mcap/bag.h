/* Standard ROS 2 messages as Camber's. */
#ifndef SOURCE_MCAP_BAG_H
#define SOURCE_MCAP_BAG_H

#include <camber/error.h>
#include <camber/msg/geometry.h>

typedef struct {
    cmb_pose lidar, camera; /* on the vehicle */
    double camera_height, camera_pitch;
    double time;
    uint64_t count; /* of the topic's messages before this one */
    cmb_error error;
} bag_context;

typedef struct {
    const cmb_type *from, *to;
    /* False if it holds nothing, as a fix with no satellites does, or after an error. */
    bool (*convert)(bag_context *context, const void *message, void *result);
} conversion;

#define BAG_TYPES                                                                                            \
    "Odometry, PoseStamped, NavSatFix, LaserScan, Image, CompressedImage, CameraInfo and OccupancyGrid"

/* For a name like "nav_msgs/msg/Odometry"; NULL if there is none. */
const conversion *conversion_of(const char *schema);

#endif
