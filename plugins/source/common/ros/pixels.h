/* The encodings of sensor_msgs/Image. */
#ifndef SOURCE_ROS_PIXELS_H
#define SOURCE_ROS_PIXELS_H

#include "decode.h"

#include <camber/msg/sensors.h>

/* As RGB. Both reuse the result's memory, and leave it as it was on failure. */
bool ros_read_pixels(ros_value image, cmb_image *result, cmb_error *error);

/* In metres, and 0 where unknown. */
bool ros_read_depths(ros_value image, cmb_raster *result, cmb_error *error);

#endif
