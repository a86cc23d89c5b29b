/* Pictures, scans and clouds as standard messages, each with its place on the vehicle. */
#include "standard.h"

#include <camber/geometry.h>
#include <camber/image.h>
#include <camber/msg/points.h>

enum { JPEG_QUALITY = 85, FLOAT_32 = 7 };

static cmb_ros_header header_in(const translator *self, const char *frame)
{
    return (cmb_ros_header){self->header.stamp, frame};
}

/* By Shepperd's method: from the largest of the four parts, so that nothing small is divided by. */
static cmb_ros_quaternion rotation_of(const double m[12])
{
    const double products[4][4] = {{1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8], m[9] - m[6]},
                                   {m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9], m[2] - m[8]},
                                   {m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10], m[4] - m[1]},
                                   {m[9] - m[6], m[2] - m[8], m[4] - m[1], 1 + m[0] + m[5] + m[10]}};
    size_t largest = 3;
    for (size_t i = 0; i < 3; i++)
        largest = products[i][i] > products[largest][largest] ? i : largest;
    const double *q = products[largest];
    double length = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    return (cmb_ros_quaternion){q[0] / length, q[1] / length, q[2] / length, q[3] / length};
}

static bool mount(translator *self, const char *frame, const double m[12])
{
    self->link = (ros_link){header_in(self, "base_link"), frame, {{m[3], m[7], m[11]}, rotation_of(m)}};
    self->result.links = (ros_links){&self->link, 1};
    return true;
}

bool cmb_ros_to_image(translator *self, const void *message)
{
    self->memory.size = 0;
    if (!((const cmb_image *)message)->size || !cmb_jpeg_encode(&self->memory, message, JPEG_QUALITY))
        return false;
    self->result.image = (cmb_ros_compressed_image){header_in(self, self->camera_frame), "jpeg",
                                                    self->memory.data, self->memory.size};
    return true;
}

/* As ROS has it, both pictures of a pair are in the left one's frame, and the right one's P holds the
 * baseline. */
bool cmb_ros_to_camera_info(translator *self, const void *message)
{
    const cmb_image *image = message;
    const cmb_camera *camera = self->camera;
    if (!camera || !image->size)
        return false;
    double fx = camera->focal_x, fy = camera->focal_y, cx = camera->centre_x, cy = camera->centre_y;
    double shift = strcmp(self->port, "right") == 0 ? -fx * camera->baseline : 0;
    enum { DISTORTIONS = 5 };
    self->result.camera = (ros_camera){header_in(self, self->camera_frame),
                                       image->height,
                                       image->width,
                                       "plumb_bob",
                                       cmb_ros_translator_room(self, DISTORTIONS, sizeof(double)),
                                       DISTORTIONS,
                                       .k = {fx, 0, cx, 0, fy, cy, 0, 0, 1},
                                       .r = {1, 0, 0, 0, 1, 0, 0, 0, 1},
                                       .p = {fx, 0, cx, shift, 0, fy, cy, 0, 0, 0, 1, 0}};
    return true;
}

bool cmb_ros_to_camera_mount(translator *self, const void *message)
{
    return self->camera && ((const cmb_image *)message)->size && strcmp(self->port, "right") != 0 &&
           mount(self, self->camera_frame, self->camera->to_vehicle);
}

bool cmb_ros_to_scan(translator *self, const void *message)
{
    const cmb_scan *scan = message;
    float *ranges = cmb_ros_translator_room(self, scan->count, sizeof *ranges);
    for (size_t i = 0; i < scan->count; i++)
        ranges[i] = scan->ranges[i] >= (float)scan->max_range ? INFINITY
                    : scan->ranges[i] > 0                     ? scan->ranges[i]
                                                              : NAN;
    self->result.scan = (ros_scan){header_in(self, self->frame),
                                   (float)scan->first_angle,
                                   (float)(scan->first_angle + scan->angle_step * ((double)scan->count - 1)),
                                   (float)scan->angle_step,
                                   .range_max = (float)scan->max_range,
                                   .ranges = ranges,
                                   .count = scan->count};
    return true;
}

bool cmb_ros_to_scan_mount(translator *self, const void *message)
{
    cmb_pose pose = ((const cmb_scan *)message)->mount;
    cmb_point ahead = cmb_direction(pose.yaw);
    return mount(self, self->frame,
                 (double[]){ahead.x, -ahead.y, 0, pose.x, ahead.y, ahead.x, 0, pose.y, 0, 0, 1, 0});
}

bool cmb_ros_to_cloud(translator *self, const void *message)
{
    static const ros_point_field FIELDS[CMB_POINT_VALUES] = {
        {"x", 0, FLOAT_32, 1}, {"y", 4, FLOAT_32, 1}, {"z", 8, FLOAT_32, 1}, {"intensity", 12, FLOAT_32, 1}};
    const cmb_point_cloud *cloud = message;
    uint32_t count = (uint32_t)cmb_point_count(cloud), step = CMB_POINT_VALUES * sizeof(float);
    self->result.cloud = (ros_cloud){header_in(self, self->frame),
                                     .height = 1,
                                     .width = count,
                                     .fields = (ros_point_field *)FIELDS,
                                     .field_count = CMB_COUNT(FIELDS),
                                     .point_step = step,
                                     .row_step = count * step,
                                     .data = (uint8_t *)cloud->values,
                                     .size = (size_t)count * step,
                                     .is_dense = true};
    return true;
}

bool cmb_ros_to_cloud_mount(translator *self, const void *message)
{
    return mount(self, self->frame, ((const cmb_point_cloud *)message)->to_vehicle);
}
