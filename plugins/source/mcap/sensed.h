/* The standard messages that only the reader of bags needs, as of ROS 2 Humble. */
#ifndef SOURCE_MCAP_SENSED_H
#define SOURCE_MCAP_SENSED_H

#include <camber/ros.h>

// clang-format off
#define FIELD(owner, member) CMB_FIELD(owner, member, "", "")
#define HEADER(owner) CMB_NESTED(owner, header, cmb_ros_header, "")

/* CDR does not show nesting, so the fix's status stands here as its two fields. */
typedef struct {
    cmb_ros_header header;
    int8_t status;
    uint16_t service;
    double latitude, longitude, altitude, covariance[9];
} ros_fix;
CMB_TYPE(ros_fix, "sensor_msgs/NavSatFix", "", HEADER(ros_fix), FIELD(ros_fix, status), FIELD(ros_fix, service),
         FIELD(ros_fix, latitude), FIELD(ros_fix, longitude), FIELD(ros_fix, altitude),
         CMB_FIXED(ros_fix, covariance, "", ""));

typedef struct {
    cmb_ros_header header;
    float angle_min, angle_max, angle_increment, time_increment, scan_time, range_min, range_max, *ranges;
    size_t count;
} ros_scan;
CMB_TYPE(ros_scan, "sensor_msgs/LaserScan", "", HEADER(ros_scan), FIELD(ros_scan, angle_min), FIELD(ros_scan, angle_max),
         FIELD(ros_scan, angle_increment), FIELD(ros_scan, time_increment), FIELD(ros_scan, scan_time),
         FIELD(ros_scan, range_min), FIELD(ros_scan, range_max), CMB_ARRAY(ros_scan, ranges, count, "", ""));

typedef struct {
    cmb_ros_header header;
    uint32_t height, width, step;
    const char *encoding;
    uint8_t is_bigendian, *data;
    size_t size;
} ros_image;
CMB_TYPE(ros_image, "sensor_msgs/Image", "", HEADER(ros_image), FIELD(ros_image, height), FIELD(ros_image, width),
         FIELD(ros_image, encoding), FIELD(ros_image, is_bigendian), FIELD(ros_image, step),
         CMB_ARRAY(ros_image, data, size, "", ""));

typedef struct {
    cmb_ros_header header;
    uint32_t height, width;
    const char *distortion_model;
    double *d, k[9], r[9], p[12];
    size_t count;
} ros_camera;
CMB_TYPE(ros_camera, "sensor_msgs/CameraInfo", "", HEADER(ros_camera), FIELD(ros_camera, height), FIELD(ros_camera, width),
         FIELD(ros_camera, distortion_model), CMB_ARRAY(ros_camera, d, count, "", ""), CMB_FIXED(ros_camera, k, "", ""),
         CMB_FIXED(ros_camera, r, "", ""), CMB_FIXED(ros_camera, p, "", ""));
// clang-format on

#endif
