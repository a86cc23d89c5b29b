/* Camber's messages as the standard ones of ROS 2, for <camber/cdr.h>. */
#ifndef CAMBER_ROS_TRANSLATE_H
#define CAMBER_ROS_TRANSLATE_H

#include <camber/msg/sensors.h>
#include <camber/ros.h>

CMB_BEGIN_DECLS

typedef struct {
    const cmb_type *from, *to;
    const char *below; /* what its topic has after the port's own; NULL for /tf */
    double period;     /* s, the least between two */
} cmb_ros_translation;

/* Where a message comes from. A sensor's frame is NODE_PORT, a camera's NODE_camera, and the vehicle's
 * base_link. */
typedef struct {
    const char *node, *port;
    const char *world_frame;
    uint64_t stamp;           /* ns */
    const cmb_camera *camera; /* of a picture, or NULL */
} cmb_ros_origin;

/* Holds each result until the next. Start with NULL. */
typedef struct cmb_ros_translator cmb_ros_translator;

/* Those of a type in turn, from NULL on; NULL after the last. */
const cmb_ros_translation *cmb_ros_next_translation(const cmb_type *type, const cmb_ros_translation *last);

/* Whether it gives the transform from the world to base_link, which only one port may. */
bool cmb_ros_places_vehicle(const cmb_ros_translation *way);

/* A message of the type `way->to`, which may point into the given one; NULL if there is nothing to write. */
const void *cmb_ros_translate(cmb_ros_translator **holder, const cmb_ros_translation *way,
                              cmb_ros_origin origin, const void *message);
void cmb_ros_translator_free(cmb_ros_translator *self);

CMB_END_DECLS

#endif
