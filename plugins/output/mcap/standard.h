/* Camber's messages as the standard ones that Foxglove and RViz draw. */
#ifndef OUTPUT_MCAP_STANDARD_H
#define OUTPUT_MCAP_STANDARD_H

#include "drawn.h"

#include <camber/cdr.h>

/* Holds each result until the next. Start it zeroed, and free `memory.data`. */
typedef struct {
    cmb_ros_header header;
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
    } result;
} translator;

typedef struct {
    const cmb_type *from, *to;
    void (*translate)(translator *self, const void *message);
    double period; /* s, the least between two */
} translation;

/* NULL if the type has none. */
const translation *translation_of(const cmb_type *type);

/* From the map to base_link, for a message that translates to odometry. */
extern const translation EGO_TO_TRANSFORM;

#endif
