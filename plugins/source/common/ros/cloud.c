/* PointCloud2, whose fields each driver names, types and scales in its own way. */
#include "world.h"

#include <camber/memory.h>
#include <camber/msg/points.h>
#include <camber/reflect.h>

static const double FARTHEST = 1e8;    /* m */
static const double LONGEST_SWEEP = 2; /* s */

typedef struct {
    size_t offset, size; /* a size of 0 if the cloud lacks it */
    cmb_kind kind;
} column;

typedef struct {
    column x, y, z, reflectance, ring, time;
    size_t width, height, point_step, row_step;
    bool is_big_endian;
    const uint8_t *data;
} cloud_layout;

/* The first of the names that is a field. */
static column column_named(ros_value fields, const char *names, size_t point_step)
{
    static const cmb_kind KINDS[] = {CMB_KIND_I8,  CMB_KIND_U8,  CMB_KIND_I16, CMB_KIND_U16, CMB_KIND_I32,
                                     CMB_KIND_U32, CMB_KIND_F32, CMB_KIND_F64, CMB_KIND_I64, CMB_KIND_U64};
    column best = {0};
    int best_place = INT32_MAX;
    for (size_t i = 0; i < fields.count; i++) {
        ros_value field = ros_item(fields, i);
        int place = cmb_choice_index(names, ros_text(field, "name"));
        size_t datatype = ros_size(field, "datatype") - 1;
        if (place < 0 || place >= best_place || datatype >= CMB_COUNT(KINDS))
            continue;
        column found = {ros_size(field, "offset"), cmb_field_stride(&(cmb_field){.kind = KINDS[datatype]}),
                        KINDS[datatype]};
        if (found.offset + found.size <= point_step) {
            best = found;
            best_place = place;
        }
    }
    return best;
}

static bool read_layout(ros_topic *topic, ros_value cloud, cloud_layout *layout)
{
    ros_value fields = ros_get(cloud, "fields");
    size_t step = ros_size(cloud, "point_step"), width = ros_size(cloud, "width"), size;
    *layout =
        (cloud_layout){column_named(fields, "x", step),
                       column_named(fields, "y", step),
                       column_named(fields, "z", step),
                       column_named(fields, "intensity|reflectivity|reflectance|i|remission", step),
                       column_named(fields, "ring|channel|laser_id|line", step),
                       column_named(fields, "time|t|timestamp|time_stamp|offset_time|time_offset", step),
                       width,
                       width ? ros_size(cloud, "height") : 0,
                       step,
                       ros_size(cloud, "row_step"),
                       ros_size(cloud, "is_bigendian") != 0,
                       ros_bytes(cloud, "data", &size)};
    if (!layout->height)
        return true;
    if (!layout->x.size || !layout->y.size)
        return ros_unsound(topic, "its points have no x and y");
    if (layout->row_step < width * step)
        layout->row_step = width * step; /* many writers leave it 0 */
    return (width * step <= size && layout->height - 1 <= (size - width * step) / layout->row_step) ||
           ros_unsound(topic, "its %zu bytes do not hold %zu x %zu points of %zu", size, width,
                       layout->height, step);
}

static inline double value_at(const uint8_t *point, column place, bool is_big_endian)
{
    union {
        uint8_t bytes[sizeof(double)];
        float single;
        double aligned;
    } copy = {0};
    if (place.kind == CMB_KIND_F32 && !is_big_endian) {
        memcpy(&copy.single, point + place.offset, sizeof(float));
        return copy.single;
    }
    for (size_t i = 0; i < place.size; i++)
        copy.bytes[i] = point[place.offset + (is_big_endian ? place.size - 1 - i : i)];
    return place.size ? cmb_number_at(place.kind, &copy) : 0;
}

/* Seconds or nanoseconds, after the stamp or after 1970. NaN if it is none of these. */
static double delay_of(double given, cmb_kind kind, double stamp)
{
    bool is_whole = kind != CMB_KIND_F32 && kind != CMB_KIND_F64;
    const double readings[] = {is_whole ? given / 1e9 : given, given - stamp, given / 1e9 - stamp,
                               given / 1e9};
    for (size_t i = 0; i < CMB_COUNT(readings); i++)
        if (fabs(readings[i]) <= LONGEST_SWEEP)
            return readings[i];
    return NAN;
}

/* Drivers count to 1, to 255 or to 65,535. A topic keeps the largest scale that it has needed. */
static void scale_reflectances(ros_topic *topic, cmb_point_cloud *cloud, cmb_kind kind)
{
    float *values = cloud->values + CMB_POINT_REFLECTANCE, largest = kind < CMB_KIND_F32 ? UINT8_MAX : 0;
    for (size_t i = 0; i < cloud->value_count; i += CMB_POINT_VALUES)
        largest = values[i] > largest ? values[i] : largest;
    topic->full_reflectance = fmax(topic->full_reflectance, largest <= 1               ? 1
                                                            : largest <= UINT8_MAX + 1 ? UINT8_MAX
                                                                                       : UINT16_MAX);
    float full = (float)topic->full_reflectance;
    for (size_t i = 0; i < cloud->value_count; i += CMB_POINT_VALUES)
        values[i] = values[i] < full ? values[i] / full : 1;
}

/* A ray with no echo is NaN or 0, 0, 0, and is left out. */
static void read_points(const cloud_layout *layout, double stamp, cmb_point_cloud *cloud)
{
    size_t count = 0, most = layout->width * layout->height;
    CMB_RESERVE(cloud->values, most * CMB_POINT_VALUES);
    CMB_RESERVE(cloud->rings, layout->ring.size ? most : 0);
    CMB_RESERVE(cloud->delays, layout->time.size ? most : 0);
    bool swapped = layout->is_big_endian, has_delays = layout->time.size;
    for (size_t row = 0; row < layout->height; row++) {
        for (size_t i = 0; i < layout->width; i++) {
            const uint8_t *point = layout->data + row * layout->row_step + i * layout->point_step;
            double x = value_at(point, layout->x, swapped), y = value_at(point, layout->y, swapped);
            double z = value_at(point, layout->z, swapped), reach = fabs(x) + fabs(y) + fabs(z);
            if (!(reach > 0 && reach <= FARTHEST))
                continue;
            double echo = value_at(point, layout->reflectance, swapped);
            const float values[] = {(float)x, (float)y, (float)z,
                                    echo > 0 && echo < FARTHEST ? (float)echo : 0};
            memcpy(cloud->values + count * CMB_POINT_VALUES, values, sizeof values);
            if (layout->ring.size) {
                double ring = value_at(point, layout->ring, swapped);
                cloud->rings[count] = ring >= 0 && ring <= UINT16_MAX ? (uint16_t)ring : 0;
            }
            if (has_delays) {
                cloud->delays[count] =
                    (float)delay_of(value_at(point, layout->time, swapped), layout->time.kind, stamp);
                has_delays = !isnan(cloud->delays[count]);
            }
            count++;
        }
    }
    cloud->value_count = count * CMB_POINT_VALUES;
    cloud->ring_count = layout->ring.size ? count : 0;
    cloud->delay_count = has_delays ? count : 0;
}

bool ros_to_cloud(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    cloud_layout layout;
    if (!read_layout(topic, message.value, &layout))
        return false;
    cmb_point_cloud *cloud = topic->output;
    read_points(&layout, (double)ros_stamp(message.value) / 1e9, cloud);
    scale_reflectances(topic, cloud, layout.reflectance.size ? layout.reflectance.kind : CMB_KIND_F32);
    const char *frame = ros_frame(message.value, "header.frame_id");
    rigid mount;
    if (!ros_on_vehicle(world, frame, message.time, &mount, &(cmb_error){0}))
        mount = strcmp(frame, "base_link") == 0
                    ? RIGID_IDENTITY
                    : rigid_raised(world->mounts.lidar, world->mounts.lidar_height);
    rigid_matrix(mount, cloud->to_vehicle);
    cloud->time = ros_absolute_time(&world->clock, message.time);
    return true;
}
