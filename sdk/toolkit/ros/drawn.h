/* The standard messages that are only written, as of ROS 2 Humble. */
#ifndef TOOLKIT_ROS_DRAWN_H
#define TOOLKIT_ROS_DRAWN_H

#include <camber/ros.h>

// clang-format off
#define FIELD(owner, member) CMB_FIELD(owner, member, "", "")
#define NESTED(owner, member, type) CMB_NESTED(owner, member, type, "")

typedef struct { cmb_ros_header header; cmb_ros_stamped_pose *poses; size_t count; } ros_path;
CMB_TYPE(ros_path, "nav_msgs/Path", "", NESTED(ros_path, header, cmb_ros_header),
         CMB_ARRAY_OF(ros_path, poses, count, cmb_ros_stamped_pose, ""));

typedef struct { cmb_ros_vector translation; cmb_ros_quaternion rotation; } ros_transform;
CMB_TYPE(ros_transform, "geometry_msgs/Transform", "", NESTED(ros_transform, translation, cmb_ros_vector),
         NESTED(ros_transform, rotation, cmb_ros_quaternion));

typedef struct { cmb_ros_header header; const char *child_frame_id; ros_transform transform; } ros_link;
CMB_TYPE(ros_link, "geometry_msgs/TransformStamped", "", NESTED(ros_link, header, cmb_ros_header),
         FIELD(ros_link, child_frame_id), NESTED(ros_link, transform, ros_transform));

typedef struct { ros_link *transforms; size_t count; } ros_links;
CMB_TYPE(ros_links, "tf2_msgs/TFMessage", "", CMB_ARRAY_OF(ros_links, transforms, count, ros_link, ""));

typedef cmb_ros_time ros_duration;
CMB_TYPE(ros_duration, "builtin_interfaces/Duration", "", FIELD(ros_duration, sec), FIELD(ros_duration, nanosec));

typedef struct { float r, g, b, a; } ros_colour;
CMB_TYPE(ros_colour, "std_msgs/ColorRGBA", "", FIELD(ros_colour, r), FIELD(ros_colour, g), FIELD(ros_colour, b),
         FIELD(ros_colour, a));

typedef struct { float u, v; } ros_uv;
CMB_TYPE(ros_uv, "visualization_msgs/UVCoordinate", "", FIELD(ros_uv, u), FIELD(ros_uv, v));

typedef struct { const char *filename; uint8_t *data; size_t size; } ros_mesh;
CMB_TYPE(ros_mesh, "visualization_msgs/MeshFile", "", FIELD(ros_mesh, filename), CMB_ARRAY(ros_mesh, data, size, "", ""));

typedef struct { uint32_t x_offset, y_offset, height, width; bool do_rectify; } ros_region;
CMB_TYPE(ros_region, "sensor_msgs/RegionOfInterest", "", FIELD(ros_region, x_offset), FIELD(ros_region, y_offset),
         FIELD(ros_region, height), FIELD(ros_region, width), FIELD(ros_region, do_rectify));

typedef struct {
    cmb_ros_header header;
    uint32_t height, width;
    const char *distortion_model;
    double *d;
    size_t count;
    double k[9], r[9], p[12];
    uint32_t binning_x, binning_y;
    ros_region roi;
} ros_camera;
CMB_TYPE(ros_camera, "sensor_msgs/CameraInfo", "", NESTED(ros_camera, header, cmb_ros_header), FIELD(ros_camera, height),
         FIELD(ros_camera, width), FIELD(ros_camera, distortion_model), CMB_ARRAY(ros_camera, d, count, "", ""),
         CMB_FIXED(ros_camera, k, "", ""), CMB_FIXED(ros_camera, r, "", ""), CMB_FIXED(ros_camera, p, "", ""),
         FIELD(ros_camera, binning_x), FIELD(ros_camera, binning_y), NESTED(ros_camera, roi, ros_region));

typedef struct {
    cmb_ros_header header;
    float angle_min, angle_max, angle_increment, time_increment, scan_time, range_min, range_max, *ranges, *intensities;
    size_t count, intensity_count;
} ros_scan;
CMB_TYPE(ros_scan, "sensor_msgs/LaserScan", "", NESTED(ros_scan, header, cmb_ros_header), FIELD(ros_scan, angle_min),
         FIELD(ros_scan, angle_max), FIELD(ros_scan, angle_increment), FIELD(ros_scan, time_increment),
         FIELD(ros_scan, scan_time), FIELD(ros_scan, range_min), FIELD(ros_scan, range_max),
         CMB_ARRAY(ros_scan, ranges, count, "", ""), CMB_ARRAY(ros_scan, intensities, intensity_count, "", ""));

typedef struct { const char *name; uint32_t offset; uint8_t datatype; uint32_t count; } ros_point_field;
CMB_TYPE(ros_point_field, "sensor_msgs/PointField", "", FIELD(ros_point_field, name), FIELD(ros_point_field, offset),
         FIELD(ros_point_field, datatype), FIELD(ros_point_field, count));

typedef struct {
    cmb_ros_header header;
    uint32_t height, width, point_step, row_step;
    ros_point_field *fields;
    uint8_t *data;
    size_t field_count, size;
    bool is_bigendian, is_dense;
} ros_cloud;
CMB_TYPE(ros_cloud, "sensor_msgs/PointCloud2", "", NESTED(ros_cloud, header, cmb_ros_header), FIELD(ros_cloud, height),
         FIELD(ros_cloud, width), CMB_ARRAY_OF(ros_cloud, fields, field_count, ros_point_field, ""),
         FIELD(ros_cloud, is_bigendian), FIELD(ros_cloud, point_step), FIELD(ros_cloud, row_step),
         CMB_ARRAY(ros_cloud, data, size, "", ""), FIELD(ros_cloud, is_dense));

enum { MARKER_CUBE = 1, MARKER_LINE_STRIP = 4, MARKER_DELETE_ALL = 3 };

typedef struct {
    cmb_ros_header header;
    const char *ns;
    int32_t id, type, action;
    cmb_ros_pose pose;
    cmb_ros_vector scale;
    ros_colour color;
    ros_duration lifetime;
    bool frame_locked, mesh_use_embedded_materials;
    cmb_ros_point *points;
    ros_colour *colors;
    ros_uv *uv_coordinates;
    size_t point_count, colour_count, uv_count;
    const char *texture_resource, *text, *mesh_resource;
    cmb_ros_compressed_image texture;
    ros_mesh mesh_file;
} ros_marker;
CMB_TYPE(ros_marker, "visualization_msgs/Marker", "", NESTED(ros_marker, header, cmb_ros_header),
         FIELD(ros_marker, ns), FIELD(ros_marker, id), FIELD(ros_marker, type), FIELD(ros_marker, action),
         NESTED(ros_marker, pose, cmb_ros_pose), NESTED(ros_marker, scale, cmb_ros_vector),
         NESTED(ros_marker, color, ros_colour), NESTED(ros_marker, lifetime, ros_duration),
         FIELD(ros_marker, frame_locked), CMB_ARRAY_OF(ros_marker, points, point_count, cmb_ros_point, ""),
         CMB_ARRAY_OF(ros_marker, colors, colour_count, ros_colour, ""), FIELD(ros_marker, texture_resource),
         NESTED(ros_marker, texture, cmb_ros_compressed_image),
         CMB_ARRAY_OF(ros_marker, uv_coordinates, uv_count, ros_uv, ""), FIELD(ros_marker, text),
         FIELD(ros_marker, mesh_resource), NESTED(ros_marker, mesh_file, ros_mesh),
         FIELD(ros_marker, mesh_use_embedded_materials));

typedef struct { ros_marker *markers; size_t count; } ros_markers;
CMB_TYPE(ros_markers, "visualization_msgs/MarkerArray", "", CMB_ARRAY_OF(ros_markers, markers, count, ros_marker, ""));
// clang-format on

#endif
