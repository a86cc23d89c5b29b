#include "standard.h"

#include <camber/grid.h>
#include <camber/memory.h>
#include <camber/msg/lanes.h>
#include <camber/msg/points.h>
#include <camber/msg/road.h>
#include <camber/msg/truth.h>
#include <camber/reflect.h>
#include <stdio.h>

enum { WINDOW_TILES = 32, UNKNOWN_CELL = -1 };
static const double BOX_HEIGHT = 1.6, LINE_WIDTH = 0.3, LINE_HEIGHT = 0.05; /* m */

static cmb_ros_pose pose_of(cmb_pose pose, double height)
{
    return (cmb_ros_pose){{pose.x, pose.y, height}, {0, 0, sin(pose.yaw / 2), cos(pose.yaw / 2)}};
}

void *cmb_ros_translator_room(translator *self, size_t count, size_t size)
{
    self->memory.size = 0;
    return cmb_bytes_add(&self->memory, NULL, count * size);
}

static bool to_odometry(translator *self, const void *message)
{
    const cmb_ego *ego = message;
    self->result.odometry =
        (cmb_ros_odometry){self->header, "base_link", .pose.pose = pose_of(ego->pose, 0),
                           .twist.twist = {.linear.x = ego->speed, .angular.z = ego->yaw_rate}};
    return true;
}

static bool to_vehicle_frame(translator *self, const void *message)
{
    cmb_ros_pose pose = pose_of(((const cmb_ego *)message)->pose, 0);
    self->link = (ros_link){self->header, "base_link", {pose.position, pose.orientation}};
    self->result.links = (ros_links){&self->link, 1};
    return true;
}

static bool to_pose(translator *self, const void *message)
{
    self->result.pose = (cmb_ros_stamped_pose){self->header, pose_of(((const cmb_goal *)message)->pose, 0)};
    return true;
}

static bool to_path(translator *self, const void *message)
{
    const cmb_path *path = message;
    cmb_ros_stamped_pose *poses = cmb_ros_translator_room(self, path->count, sizeof *poses);
    for (size_t i = 0; i < path->count; i++) {
        const cmb_waypoint *point = &path->points[i];
        poses[i] =
            (cmb_ros_stamped_pose){self->header, pose_of((cmb_pose){point->x, point->y, point->yaw}, 0)};
    }
    self->result.path = (ros_path){self->header, poses, path->count};
    return true;
}

static bool to_markers(translator *self, const void *message)
{
    const cmb_objects *objects = message;
    ros_marker *markers = cmb_ros_translator_room(self, objects->count + 1, sizeof *markers);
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
    return true;
}

static bool to_lines(translator *self, const void *message)
{
    const cmb_lanes *lanes = message;
    size_t size = (lanes->count + 1) * sizeof(ros_marker), count = 1;
    for (size_t i = 0; i < lanes->count; i++)
        size += lanes->items[i].count * sizeof(cmb_ros_point);
    ros_marker *markers = cmb_ros_translator_room(self, size, 1);
    cmb_ros_point *points = (cmb_ros_point *)(markers + lanes->count + 1);
    markers[0] = (ros_marker){self->header, .action = MARKER_DELETE_ALL, .pose.orientation.w = 1};
    for (int32_t i = 0; (size_t)i < lanes->count; i++) {
        const cmb_lane *lane = &lanes->items[i];
        if (lane->count < 2)
            continue;
        markers[count++] = (ros_marker){self->header,
                                        "lanes",
                                        i,
                                        MARKER_LINE_STRIP,
                                        .pose.orientation.w = 1,
                                        .scale.x = LINE_WIDTH,
                                        .color = {0.1F, i == lanes->ego_lane ? 0.9F : 0.5F, 1, 1},
                                        .points = points,
                                        .point_count = lane->count};
        for (size_t k = 0; k < lane->count; k++)
            *points++ = (cmb_ros_point){lane->points[k].x, lane->points[k].y, LINE_HEIGHT};
    }
    self->result.markers = (ros_markers){markers, count};
    return true;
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
static bool to_occupancy(translator *self, const void *message)
{
    const cmb_grid *grid = message;
    cmb_extent window = window_of(grid);
    size_t columns = (size_t)(window.east - window.west + 1),
           rows = (size_t)(window.north - window.south + 1);
    size_t width = columns * CMB_TILE_SIDE, count = columns * rows * CMB_TILE_CELLS;
    int8_t *cells = memset(cmb_ros_translator_room(self, count, 1), UNKNOWN_CELL, count);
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
    return true;
}

typedef struct {
    cmb_ros_translation way;
    translate *translate;
} translation;

/* The truth's types and the road begin with the message that is translated. */
static const translation TRANSLATIONS[] = {
    {{&cmb_ego_type, &cmb_ros_odometry_type, "", 0}, to_odometry},
    {{&cmb_ego_type, &ros_links_type, NULL, 0}, to_vehicle_frame},
    {{&cmb_true_ego_type, &cmb_ros_odometry_type, "", 0}, to_odometry},
    {{&cmb_true_ego_type, &ros_links_type, NULL, 0}, to_vehicle_frame},
    {{&cmb_goal_type, &cmb_ros_stamped_pose_type, "", 0}, to_pose},
    {{&cmb_path_type, &ros_path_type, "", 0}, to_path},
    {{&cmb_objects_type, &ros_markers_type, "", 0}, to_markers},
    {{&cmb_true_world_type, &ros_markers_type, "", 0}, to_markers},
    {{&cmb_lanes_type, &ros_markers_type, "", 1}, to_lines},
    {{&cmb_road_type, &cmb_ros_occupancy_type, "", 1}, to_occupancy},
    {{&cmb_image_type, &ros_links_type, NULL, 0}, cmb_ros_to_camera_mount},
    {{&cmb_image_type, &ros_camera_type, "/camera_info", 0}, cmb_ros_to_camera_info},
    {{&cmb_image_type, &cmb_ros_compressed_image_type, "", 0}, cmb_ros_to_image},
    {{&cmb_scan_type, &ros_links_type, NULL, 0}, cmb_ros_to_scan_mount},
    {{&cmb_scan_type, &ros_scan_type, "", 0}, cmb_ros_to_scan},
    {{&cmb_point_cloud_type, &ros_links_type, NULL, 0}, cmb_ros_to_cloud_mount},
    {{&cmb_point_cloud_type, &ros_cloud_type, "", 0}, cmb_ros_to_cloud},
};

const cmb_ros_translation *cmb_ros_next_translation(const cmb_type *type, const cmb_ros_translation *last)
{
    for (const translation *next = last ? (const translation *)last + 1 : TRANSLATIONS;
         next < TRANSLATIONS + CMB_COUNT(TRANSLATIONS); next++)
        if (cmb_type_is(type, next->way.from))
            return &next->way;
    return NULL;
}

bool cmb_ros_places_vehicle(const cmb_ros_translation *way)
{
    return ((const translation *)way)->translate == to_vehicle_frame;
}

const void *cmb_ros_translate(cmb_ros_translator **holder, const cmb_ros_translation *way,
                              cmb_ros_origin origin, const void *message)
{
    const uint64_t second = 1000000000;
    translator *self = *holder = *holder ? *holder : CMB_NEW(translator, 1);
    self->header = (cmb_ros_header){{(int32_t)(origin.stamp / second), (uint32_t)(origin.stamp % second)},
                                    origin.world_frame};
    self->port = origin.port;
    self->camera = origin.camera;
    snprintf(self->frame, sizeof self->frame, "%s_%s", origin.node, origin.port);
    snprintf(self->camera_frame, sizeof self->camera_frame, "%s_camera", origin.node);
    return ((const translation *)way)->translate(self, message) ? &self->result : NULL;
}

void cmb_ros_translator_free(cmb_ros_translator *self)
{
    if (self)
        free(self->memory.data);
    free(self);
}
