#include "private.h"
#include <camber/geodesy.h>

typedef struct {
    const cmb_projection *from, *to;
} move;

static cmb_point moved(move how, cmb_point point)
{
    return cmb_project(how.to, cmb_unproject(how.from, point));
}

static void move_points(move how, cmb_point *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        points[i] = moved(how, points[i]);
}

static bool is_same_plane(const cmb_projection *a, const cmb_projection *b)
{
    return a->earth == b->earth && a->origin.latitude == b->origin.latitude &&
           a->origin.longitude == b->origin.longitude && a->anchor.x == b->anchor.x &&
           a->anchor.y == b->anchor.y && a->anchor.yaw == b->anchor.yaw && a->scale == b->scale;
}

void cmb_scene_reproject_(cmb_scene *scene, const cmb_projection *wanted)
{
    move how = {&scene->projection, wanted};
    if (!how.from->earth || !how.to->earth || scene->task.has_ego || scene->actor_count ||
        is_same_plane(how.from, how.to))
        return;
    for (cmb_lane *lane = scene->map.lanes.items; lane < scene->map.lanes.items + scene->map.lanes.count;
         lane++) {
        for (cmb_lane_point *point = lane->points; point < lane->points + lane->count; point++) {
            cmb_point place = moved(how, cmb_xy(point->x, point->y));
            *point = (cmb_lane_point){place.x, place.y, point->width};
        }
    }
    for (size_t i = 0; i < scene->map.area_count; i++)
        move_points(how, scene->map.areas[i].points, scene->map.areas[i].count);
    for (size_t i = 0; i < scene->markings.count; i++)
        move_points(how, scene->markings.items[i].points, scene->markings.items[i].count);
    for (size_t i = 0; i < scene->obstacles.count; i++)
        move_points(how, scene->obstacles.items[i].outline.points, scene->obstacles.items[i].outline.count);
    for (size_t i = 0; i < scene->light_count; i++) {
        cmb_pose *pose = &scene->lights[i].signal.pose;
        cmb_point place = moved(how, cmb_place(*pose)),
                  ahead = moved(how, cmb_add(cmb_place(*pose), cmb_direction(pose->yaw)));
        *pose = (cmb_pose){place.x, place.y, cmb_bearing(place, ahead)};
    }
    scene->projection = *wanted;
}
