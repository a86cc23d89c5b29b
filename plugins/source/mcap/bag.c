#include "bag.h"

#include "sensed.h"

#include <camber/grid.h>
#include <camber/image.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <camber/text.h>
#include <inttypes.h>

static const float UNKNOWN_ROAD = 0.5F;

#define refuse(context, ...) cmb_error_at(&(context)->error, NULL, 0, __VA_ARGS__)

static bool flatten(bag_context *context, cmb_ros_pose pose, cmb_pose *flat)
{
    cmb_ros_quaternion q = pose.orientation;
    *flat = (cmb_pose){pose.position.x, pose.position.y,
                       atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z)};
    return (fabs(flat->x) <= CMB_MAX_COORDINATE && fabs(flat->y) <= CMB_MAX_COORDINATE &&
            isfinite(flat->yaw)) ||
           refuse(context, "its pose is not finite, or beyond ±%g m", CMB_MAX_COORDINATE);
}

static void move_ego(const bag_context *context, cmb_ego *ego, cmb_pose pose, double speed, double yaw_rate)
{
    double elapsed = context->time - ego->time;
    double acceleration = context->count && elapsed > 0 ? (speed - ego->speed) / elapsed : 0;
    *ego = (cmb_ego){context->time, pose, speed, acceleration, yaw_rate, 0};
}

static bool from_odometry(bag_context *context, const void *message, void *result)
{
    const cmb_ros_odometry *odometry = message;
    cmb_pose pose;
    if (!flatten(context, odometry->pose.pose, &pose))
        return false;
    move_ego(context, result, pose, odometry->twist.twist.linear.x, odometry->twist.twist.angular.z);
    return true;
}

static bool from_pose(bag_context *context, const void *message, void *result)
{
    cmb_ego *ego = result;
    cmb_pose pose;
    if (!flatten(context, ((const cmb_ros_stamped_pose *)message)->pose, &pose))
        return false;
    cmb_pose moved = cmb_pose_relative(ego->pose, pose);
    double rate = context->count && context->time > ego->time ? 1 / (context->time - ego->time) : 0;
    move_ego(context, ego, pose, copysign(cmb_norm(cmb_place(moved)), moved.x) * rate,
             cmb_wrap(moved.yaw) * rate);
    return true;
}

static bool from_fix(bag_context *context, const void *message, void *result)
{
    (void)context;
    const ros_fix *fix = message;
    if (fix->status < 0 || !isfinite(fix->latitude + fix->longitude))
        return false;
    *(cmb_fix *)result = (cmb_fix){fix->latitude * CMB_DEGREE, fix->longitude * CMB_DEGREE,
                                   isfinite(fix->altitude) ? fix->altitude : 0,
                                   sqrt(fmax(0, (fix->covariance[0] + fix->covariance[4]) / 2))};
    return true;
}

static bool from_scan(bag_context *context, const void *message, void *result)
{
    const ros_scan *given = message;
    cmb_scan *scan = result;
    float *ranges = CMB_RESERVE(scan->ranges, given->count);
    for (size_t i = 0; i < given->count; i++) {
        float range = given->ranges[i];
        ranges[i] = range >= given->range_min && range <= given->range_max ? range : given->range_max;
    }
    *scan = (cmb_scan){context->time,    context->lidar, given->angle_min, given->angle_increment,
                       given->range_max, ranges,         given->count};
    return true;
}

static void name_image(const bag_context *context, cmb_image *image)
{
    free((char *)image->name);
    image->name = cmb_format("%06" PRIu64, context->count);
}

static bool from_image(bag_context *context, const void *message, void *result)
{
    static const struct {
        const char *name;
        uint8_t size, places[3];
    } layouts[] = {{"rgb8", 3, {0, 1, 2}},  {"bgr8", 3, {2, 1, 0}},  {"rgba8", 4, {0, 1, 2}},
                   {"bgra8", 4, {2, 1, 0}}, {"mono8", 1, {0, 0, 0}}, {"8UC1", 1, {0, 0, 0}},
                   {"mono16", 2, {1, 1, 1}}};
    const ros_image *given = message;
    size_t kind = 0;
    while (kind < CMB_COUNT(layouts) && strcmp(layouts[kind].name, given->encoding) != 0)
        kind++;
    if (kind == CMB_COUNT(layouts))
        return refuse(context, "its encoding is %.40s, not rgb8, bgr8, rgba8, bgra8, mono8 or mono16",
                      given->encoding);
    size_t size = layouts[kind].size;
    if (!given->width || given->step < given->width * size ||
        given->size < (size_t)given->step * given->height)
        return refuse(context, "its %zu bytes do not hold %u x %u pixels", given->size, given->width,
                      given->height);
    cmb_image *image = result;
    *image = (cmb_image){image->name, given->width,  given->height,
                         3,           image->pixels, (size_t)3 * given->width * given->height};
    uint8_t *to = CMB_RESERVE(image->pixels, image->size);
    for (size_t row = 0; row < given->height; row++)
        for (size_t column = 0; column < given->width; column++)
            for (size_t channel = 0; channel < 3; channel++)
                *to++ = given->data[row * given->step + column * size +
                                    (size == 2 && given->is_bigendian ? 0 : layouts[kind].places[channel])];
    name_image(context, image);
    return true;
}

static bool from_compressed_image(bag_context *context, const void *message, void *result)
{
    const cmb_ros_compressed_image *given = message;
    name_image(context, result);
    return given->size && cmb_image_decode(result, given->data, given->size, "its picture", &context->error);
}

static bool from_camera(bag_context *context, const void *message, void *result)
{
    const ros_camera *given = message;
    const double *p = given->p, *k = given->k;
    if (!(p[0] > 0) && !(k[0] > 0))
        return refuse(context, "the camera is not calibrated");
    cmb_camera *camera = result;
    *camera = p[0] > 0 ? (cmb_camera){p[0], p[5], p[2], p[6], .baseline = fabs(p[3] / p[0])}
                       : (cmb_camera){k[0], k[4], k[2], k[5], .baseline = 0};
    cmb_point turn = cmb_direction(context->camera.yaw), tilt = cmb_direction(context->camera_pitch);
    const double to_vehicle[3][4] = {{turn.y, -tilt.y * turn.x, tilt.x * turn.x, context->camera.x},
                                     {-turn.x, -tilt.y * turn.y, tilt.x * turn.y, context->camera.y},
                                     {0, -tilt.x, -tilt.y, context->camera_height}};
    memcpy(camera->to_vehicle, to_vehicle, sizeof to_vehicle);
    return true;
}

/* Free space is taken as road. */
static bool from_occupancy(bag_context *context, const void *message, void *result)
{
    const cmb_ros_occupancy *given = message;
    cmb_grid *grid = &((cmb_road *)result)->grid;
    double side = given->info.resolution, width = given->info.width, height = given->info.height;
    cmb_pose origin;
    if (!flatten(context, given->info.origin, &origin))
        return false;
    if (given->count != (size_t)given->info.width * given->info.height || !(side >= 0.001 && side <= 1000))
        return refuse(context, "its size does not fit its %zu cells, or its resolution is impossible",
                      given->count);
    if (!grid->layer_count)
        cmb_grid_init(grid, round(side * 1e6) / 1e6, 1, &UNKNOWN_ROAD); /* 0.05 is not quite a float */
    if (fabs(side / grid->resolution - 1) > 0.01)
        return refuse(context, "its resolution changes from %g to %g m", grid->resolution, side);
    /* A turned map is sampled twice as finely, or it would have holes. */
    cmb_frame frame = cmb_frame_of(origin);
    double stride = fabs(origin.yaw) < 1e-9 ? 1 : 0.5;
    for (size_t row = 0; (double)row * stride < height; row++) {
        for (size_t column = 0; (double)column * stride < width; column++) {
            int8_t occupied = given->data[(size_t)((double)row * stride) * given->info.width +
                                          (size_t)((double)column * stride)];
            cmb_point point = cmb_to_world(
                frame, cmb_cell_centre((int64_t)column, (int64_t)row, stride * grid->resolution));
            int64_t x = cmb_cell_of(point.x, grid->resolution), y = cmb_cell_of(point.y, grid->resolution);
            if (occupied >= 0 && occupied <= 100)
                cmb_grid_touch(grid, cmb_tile_of(x), cmb_tile_of(y))->cells[cmb_place_in_tile(x, y)] =
                    1 - (float)occupied / 100;
        }
    }
    return true;
}

const conversion *conversion_of(const char *schema)
{
    static const conversion all[] = {
        {&cmb_ros_odometry_type, &cmb_ego_type, from_odometry},
        {&cmb_ros_stamped_pose_type, &cmb_ego_type, from_pose},
        {&ros_fix_type, &cmb_fix_type, from_fix},
        {&ros_scan_type, &cmb_scan_type, from_scan},
        {&ros_image_type, &cmb_image_type, from_image},
        {&cmb_ros_compressed_image_type, &cmb_image_type, from_compressed_image},
        {&ros_camera_type, &cmb_camera_type, from_camera},
        {&cmb_ros_occupancy_type, &cmb_road_type, from_occupancy},
    };
    const char *own = strrchr(schema, '/');
    for (size_t i = 0; own && i < CMB_COUNT(all); i++) {
        const char *name = all[i].from->name;
        if (strncmp(schema, name, strcspn(name, "/") + 1) == 0 && strcmp(own, strchr(name, '/')) == 0)
            return &all[i];
    }
    return NULL;
}
