/* A camera's calibration as CameraInfo gives it, and the rectification of its images. */
#ifndef SOURCE_ROS_LENS_H
#define SOURCE_ROS_LENS_H

#include "decode.h"

#include <camber/memory.h>
#include <camber/msg/sensors.h>

/* For the pixels that are sent: binning and the region of interest are allowed for. All zero while unknown.
 */
typedef struct {
    double width, height, k[9], r[9], p[12], d[8];
    double is_fisheye;
} ros_calibration;

typedef struct {
    ros_calibration given;
    double scale;    /* of the images against the calibration; 0 for none */
    bool is_applied; /* its images are rectified here */
} ros_lens;

typedef struct {
    uint32_t offset;      /* of the upper left of four pixels; UINT32_MAX outside the image */
    uint16_t right, down; /* the shares of the others, in 256ths */
} ros_pixel_source;

typedef struct {
    ros_calibration made_for;
    ros_pixel_source *sources;
    cmb_bytes spare;
} ros_rectifier;

bool ros_read_calibration(ros_value info, ros_calibration *calibration, cmb_error *error);

/* The same for images that were resized by the lens's scale. */
ros_calibration ros_scaled_calibration(const ros_lens *lens);

/* Of an RGB image, in place. */
void ros_rectify(ros_rectifier *rectifier, const ros_lens *lens, cmb_image *image);

#endif
