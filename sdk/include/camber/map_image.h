/* A picture with its place in the world, as ROS's map_server describes one in YAML. It needs libyaml. */
#ifndef CAMBER_MAP_IMAGE_H
#define CAMBER_MAP_IMAGE_H

#include <camber/error.h>
#include <camber/msg/sensors.h>

CMB_BEGIN_DECLS

typedef struct {
    cmb_image image;   /* grey from PGM, and RGB from PNG or JPEG */
    cmb_pose origin;   /* of its lower left corner */
    double resolution; /* m, a pixel's side */

    /* How a grey is read as a chance of being occupied: `mode: raw`, `negate`, and the two thresholds. */
    bool raw, negated;
    double occupied, vacant;
} cmb_map_image;

/* Free its pixels, also after a failure. */
bool cmb_map_image_read(cmb_map_image *map, const char *yaml_path, cmb_error *error);

CMB_END_DECLS

#endif
