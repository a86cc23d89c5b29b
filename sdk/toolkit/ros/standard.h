/* Camber's messages as the standard ones that Foxglove and RViz draw. */
#ifndef TOOLKIT_ROS_STANDARD_H
#define TOOLKIT_ROS_STANDARD_H

#include "drawn.h"

#include <camber/cdr.h>
#include <camber/ros_translate.h>

enum { LONGEST_FRAME = 256 };

typedef struct cmb_ros_translator {
    cmb_ros_header header;
    const char *port;
    char frame[LONGEST_FRAME], camera_frame[LONGEST_FRAME];
    const cmb_camera *camera;
    cmb_bytes memory;
    ros_link link;
    union {
        cmb_ros_odometry odometry;
        cmb_ros_stamped_pose pose;
        cmb_ros_occupancy occupancy;
        cmb_ros_compressed_image image;
        ros_path path;
        ros_links links;
        ros_markers markers;
        ros_camera camera;
        ros_scan scan;
        ros_cloud cloud;
    } result;
} translator;

/* False if there is nothing to write. */
typedef bool translate(translator *self, const void *message);

/* Zeroed, and valid until the next call. */
void *cmb_ros_translator_room(translator *self, size_t count, size_t size);

translate cmb_ros_to_image, cmb_ros_to_camera_info, cmb_ros_to_camera_mount, cmb_ros_to_scan,
    cmb_ros_to_scan_mount, cmb_ros_to_cloud, cmb_ros_to_cloud_mount;

#endif
