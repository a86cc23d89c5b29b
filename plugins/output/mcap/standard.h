/* Camber's messages as the standard ones that Foxglove and RViz draw. */
#ifndef OUTPUT_MCAP_STANDARD_H
#define OUTPUT_MCAP_STANDARD_H

#include "drawn.h"

#include <camber/cdr.h>
#include <camber/msg/sensors.h>

/* Holds each result until the next. Start it zeroed, and free `memory.data`. */
typedef struct {
    cmb_ros_header header;
    const char *port, *frame, *camera_frame; /* of the message: NODE_PORT and NODE_camera */
    const cmb_camera *camera;                /* of the same node, or NULL */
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

typedef struct {
    const cmb_type *from, *to;
    translate *translate;
    const char *below; /* what its topic has after /ros/NODE/PORT; NULL for /tf */
    double period;     /* s, the least between two */
} translation;

enum { MOST_TRANSLATIONS = 3 };

/* Those of a type in turn, from NULL on; NULL after the last. */
const translation *next_translation(const cmb_type *type, const translation *last);

/* Zeroed, and valid until the next call. */
void *translator_room(translator *self, size_t count, size_t size);

translate to_vehicle_frame; /* from the map to base_link, which only one port may give */
translate to_image, to_camera_info, to_camera_mount, to_scan, to_scan_mount, to_cloud, to_cloud_mount;

#endif
