/* The standard ROS 2 messages that Camber writes and reads, as of Humble, for <camber/cdr.h>. */
#ifndef CAMBER_ROS_H
#define CAMBER_ROS_H

#include <camber/type.h>

// clang-format off
#define CMB_ROS_(type, name, ...) CMB_TYPE(type, name, "", __VA_ARGS__)
#define CMB_ROS_FIELD_(owner, member) CMB_FIELD(owner, member, "", "")
#define CMB_ROS_HEADER_(owner) CMB_NESTED(owner, header, cmb_ros_header, "")

typedef struct { int32_t sec; uint32_t nanosec; } cmb_ros_time;
CMB_ROS_(cmb_ros_time, "builtin_interfaces/Time", CMB_ROS_FIELD_(cmb_ros_time, sec), CMB_ROS_FIELD_(cmb_ros_time, nanosec));

typedef struct { cmb_ros_time stamp; const char *frame_id; } cmb_ros_header;
CMB_ROS_(cmb_ros_header, "std_msgs/Header", CMB_NESTED(cmb_ros_header, stamp, cmb_ros_time, ""),
         CMB_ROS_FIELD_(cmb_ros_header, frame_id));

typedef struct { double x, y, z; } cmb_ros_point, cmb_ros_vector;
CMB_ROS_(cmb_ros_point, "geometry_msgs/Point", CMB_ROS_FIELD_(cmb_ros_point, x), CMB_ROS_FIELD_(cmb_ros_point, y),
         CMB_ROS_FIELD_(cmb_ros_point, z));
CMB_ROS_(cmb_ros_vector, "geometry_msgs/Vector3", CMB_ROS_FIELD_(cmb_ros_vector, x), CMB_ROS_FIELD_(cmb_ros_vector, y),
         CMB_ROS_FIELD_(cmb_ros_vector, z));

typedef struct { double x, y, z, w; } cmb_ros_quaternion;
CMB_ROS_(cmb_ros_quaternion, "geometry_msgs/Quaternion", CMB_ROS_FIELD_(cmb_ros_quaternion, x),
         CMB_ROS_FIELD_(cmb_ros_quaternion, y), CMB_ROS_FIELD_(cmb_ros_quaternion, z),
         CMB_ROS_FIELD_(cmb_ros_quaternion, w));

typedef struct { cmb_ros_point position; cmb_ros_quaternion orientation; } cmb_ros_pose;
CMB_ROS_(cmb_ros_pose, "geometry_msgs/Pose", CMB_NESTED(cmb_ros_pose, position, cmb_ros_point, ""),
         CMB_NESTED(cmb_ros_pose, orientation, cmb_ros_quaternion, ""));

typedef struct { cmb_ros_header header; cmb_ros_pose pose; } cmb_ros_stamped_pose;
CMB_ROS_(cmb_ros_stamped_pose, "geometry_msgs/PoseStamped", CMB_ROS_HEADER_(cmb_ros_stamped_pose),
         CMB_NESTED(cmb_ros_stamped_pose, pose, cmb_ros_pose, ""));

typedef struct { cmb_ros_pose pose; double covariance[36]; } cmb_ros_uncertain_pose;
CMB_ROS_(cmb_ros_uncertain_pose, "geometry_msgs/PoseWithCovariance",
         CMB_NESTED(cmb_ros_uncertain_pose, pose, cmb_ros_pose, ""), CMB_FIXED(cmb_ros_uncertain_pose, covariance, "", ""));

typedef struct { cmb_ros_vector linear, angular; } cmb_ros_twist;
CMB_ROS_(cmb_ros_twist, "geometry_msgs/Twist", CMB_NESTED(cmb_ros_twist, linear, cmb_ros_vector, ""),
         CMB_NESTED(cmb_ros_twist, angular, cmb_ros_vector, ""));

typedef struct { cmb_ros_twist twist; double covariance[36]; } cmb_ros_uncertain_twist;
CMB_ROS_(cmb_ros_uncertain_twist, "geometry_msgs/TwistWithCovariance",
         CMB_NESTED(cmb_ros_uncertain_twist, twist, cmb_ros_twist, ""),
         CMB_FIXED(cmb_ros_uncertain_twist, covariance, "", ""));

typedef struct {
    cmb_ros_header header;
    const char *child_frame_id;
    cmb_ros_uncertain_pose pose;
    cmb_ros_uncertain_twist twist;
} cmb_ros_odometry;
CMB_ROS_(cmb_ros_odometry, "nav_msgs/Odometry", CMB_ROS_HEADER_(cmb_ros_odometry),
         CMB_ROS_FIELD_(cmb_ros_odometry, child_frame_id), CMB_NESTED(cmb_ros_odometry, pose, cmb_ros_uncertain_pose, ""),
         CMB_NESTED(cmb_ros_odometry, twist, cmb_ros_uncertain_twist, ""));

typedef struct {
    cmb_ros_time map_load_time;
    float resolution;
    uint32_t width, height;
    cmb_ros_pose origin;
} cmb_ros_map_info;
CMB_ROS_(cmb_ros_map_info, "nav_msgs/MapMetaData", CMB_NESTED(cmb_ros_map_info, map_load_time, cmb_ros_time, ""),
         CMB_ROS_FIELD_(cmb_ros_map_info, resolution), CMB_ROS_FIELD_(cmb_ros_map_info, width),
         CMB_ROS_FIELD_(cmb_ros_map_info, height), CMB_NESTED(cmb_ros_map_info, origin, cmb_ros_pose, ""));

typedef struct { cmb_ros_header header; cmb_ros_map_info info; int8_t *data; size_t count; } cmb_ros_occupancy;
CMB_ROS_(cmb_ros_occupancy, "nav_msgs/OccupancyGrid", CMB_ROS_HEADER_(cmb_ros_occupancy),
         CMB_NESTED(cmb_ros_occupancy, info, cmb_ros_map_info, ""), CMB_ARRAY(cmb_ros_occupancy, data, count, "", ""));

typedef struct { cmb_ros_header header; const char *format; uint8_t *data; size_t size; } cmb_ros_compressed_image;
CMB_ROS_(cmb_ros_compressed_image, "sensor_msgs/CompressedImage", CMB_ROS_HEADER_(cmb_ros_compressed_image),
         CMB_ROS_FIELD_(cmb_ros_compressed_image, format), CMB_ARRAY(cmb_ros_compressed_image, data, size, "", ""));
// clang-format on

#endif
