#include "standard.h"

#include <camber/grid.h>
#include <camber/image.h>
#include <camber/memory.h>
#include <camber/msg/road.h>
#include <camber/msg/truth.h>
#include <camber/reflect.h>

enum { WINDOW_TILES = 32, UNKNOWN_CELL = -1, JPEG_QUALITY = 85 };
static const double BOX_HEIGHT = 1.6; /* m */

static cmb_ros_pose pose_of(cmb_pose pose, double height)
{
    return (cmb_ros_pose){{pose.x, pose.y, height}, {0, 0, sin(pose.yaw / 2), cos(pose.yaw / 2)}};
}

static void *room_for(translator *self, size_t count, size_t size)
{
    self->memory.size = 0;
    return cmb_bytes_add(&self->memory, NULL, count * size);
}

static void to_odometry(translator *self, const void *message)
{
    const cmb_ego *ego = message;
    self->result.odometry =
        (cmb_ros_odometry){self->header, "base_link", .pose.pose = pose_of(ego->pose, 0),
                           .twist.twist = {.linear.x = ego->speed, .angular.z = ego->yaw_rate}};
}

static void to_transform(translator *self, const void *message)
{
    cmb_ros_pose pose = pose_of(((const cmb_ego *)message)->pose, 0);
    self->link = (ros_link){self->header, "base_link", {pose.position, pose.orientation}};
    self->result.links = (ros_links){&self->link, 1};
}

static void to_pose(translator *self, const void *message)
{
    self->result.pose = (cmb_ros_stamped_pose){self->header, pose_of(((const cmb_goal *)message)->pose, 0)};
}

static void to_path(translator *self, const void *message)
{
    const cmb_path *path = message;
    cmb_ros_stamped_pose *poses = room_for(self, path->count, sizeof *poses);
    for (size_t i = 0; i < path->count; i++) {
        const cmb_waypoint *point = &path->points[i];
        poses[i] =
            (cmb_ros_stamped_pose){self->header, pose_of((cmb_pose){point->x, point->y, point->yaw}, 0)};
    }
    self->result.path = (ros_path){self->header, poses, path->count};
}

static void to_markers(translator *self, const void *message)
{
    const cmb_objects *objects = message;
    ros_marker *markers = room_for(self, objects->count + 1, sizeof *markers);
    markers[0] = (ros_marker){self->header, .action = MARKER_DELETE_ALL, .pose.orientation.w = 1};
    for (size_t i = 0; i < objects->count; i++) {
        const cmb_object *object = &objects->items[i];
        markers[i + 1] = (ros_marker){self->header,
                                      "objects",
                                      (int32_t)i,
                                      MARKER_CUBE,
                                      .pose = pose_of(object->pose, BOX_HEIGHT / 2),
                                      .scale = {object->length, object->width, BOX_HEIGHT},
                                      .color = {1, 0.4F, cmb_is_motor_vehicle(object) ? 0 : 0.7F, 0.7F}};
    }
    self->result.markers = (ros_markers){markers, objects->count + 1};
}

/* All of a small grid, and of a large one the surroundings of its latest change. */
static cmb_extent window_of(const cmb_grid *grid)
{
    cmb_extent window = {INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN};
    const cmb_tile *newest = cmb_grid_changed(grid, 0, NULL);
    for (const cmb_tile *tile = grid->tiles; newest && tile < grid->tiles + grid->tile_count; tile++) {
        if (labs((long)tile->column - newest->column) > WINDOW_TILES ||
            labs((long)tile->row - newest->row) > WINDOW_TILES)
            continue;
        window.west = tile->column < window.west ? tile->column : window.west;
        window.east = tile->column > window.east ? tile->column : window.east;
        window.south = tile->row < window.south ? tile->row : window.south;
        window.north = tile->row > window.north ? tile->row : window.north;
    }
    return newest ? window : (cmb_extent){0};
}

/* Road is free space. */
static void to_occupancy(translator *self, const void *message)
{
    const cmb_grid *grid = message;
    cmb_extent window = window_of(grid);
    size_t columns = (size_t)(window.east - window.west + 1),
           rows = (size_t)(window.north - window.south + 1);
    size_t width = columns * CMB_TILE_SIDE, count = columns * rows * CMB_TILE_CELLS;
    int8_t *cells = memset(room_for(self, count, 1), UNKNOWN_CELL, count);
    for (size_t i = 0; i < columns * rows; i++) {
        const cmb_tile *tile = cmb_grid_find(grid, (int32_t)(window.west + (int64_t)(i % columns)),
                                             (int32_t)(window.south + (int64_t)(i / columns)));
        int8_t *corner = cells + (i / columns * width + i % columns) * CMB_TILE_SIDE;
        for (size_t place = 0; tile && place < CMB_TILE_CELLS; place++)
            corner[place / CMB_TILE_SIDE * width + place % CMB_TILE_SIDE] =
                (int8_t)(100.5 - 100 * cmb_clamp(tile->cells[place], 0, 1));
    }
    double side = CMB_TILE_SIDE * grid->resolution;
    cmb_pose origin = {(double)window.west * side, (double)window.south * side, 0};
    cmb_ros_map_info info = {self->header.stamp, (float)grid->resolution, (uint32_t)width,
                             (uint32_t)(rows * CMB_TILE_SIDE), pose_of(origin, 0)};
    self->result.occupancy = (cmb_ros_occupancy){self->header, info, cells, count};
}

static void to_image(translator *self, const void *message)
{
    self->memory.size = 0;
    cmb_jpeg_encode(&self->memory, message, JPEG_QUALITY);
    self->result.image = (cmb_ros_compressed_image){
        {self->header.stamp, "camera"}, "jpeg", self->memory.data, self->memory.size};
}

const translation EGO_TO_TRANSFORM = {&cmb_ego_type, &ros_links_type, to_transform, 0};

const translation *translation_of(const cmb_type *type)
{
    /* The truth's types and the road begin with the message that is translated. */
    static const translation all[] = {
        {&cmb_ego_type, &cmb_ros_odometry_type, to_odometry, 0},
        {&cmb_true_ego_type, &cmb_ros_odometry_type, to_odometry, 0},
        {&cmb_goal_type, &cmb_ros_stamped_pose_type, to_pose, 0},
        {&cmb_path_type, &ros_path_type, to_path, 0},
        {&cmb_objects_type, &ros_markers_type, to_markers, 0},
        {&cmb_true_world_type, &ros_markers_type, to_markers, 0},
        {&cmb_road_type, &cmb_ros_occupancy_type, to_occupancy, 1},
        {&cmb_image_type, &cmb_ros_compressed_image_type, to_image, 0},
    };
    for (size_t i = 0; i < CMB_COUNT(all); i++)
        if (cmb_type_is(type, all[i].from))
            return &all[i];
    return NULL;
}
