#include "judge.h"
#include <camber/goal.h>
#include <camber/reflect.h>
#include <inttypes.h>
#include <stdio.h>

#define VERGE 0.3    /* m, by which the body may overhang the road; maps have gaps between their lanes */
#define STANDING 0.1 /* m/s, by the rules of a crowd */
#define NOTICE 1.0   /* s after a person appears, from which they count there */

void judge_start(judge *self, const scene *world, const cmb_vehicle *vehicle, int rules)
{
    *self = (judge){.rules = rules, .scene = world, .vehicle = vehicle};
    self->area_bounds = CMB_NEW(cmb_bounds, world->map.area_count);
    self->obstacle_bounds = CMB_NEW(cmb_bounds, world->obstacles.count);
    for (size_t i = 0; i < world->map.area_count; i++)
        self->area_bounds[i] = cmb_bounds_of(world->map.areas[i].points, world->map.areas[i].count);
    for (size_t i = 0; i < world->obstacles.count; i++) {
        cmb_polygon outline = world->obstacles.items[i].outline;
        self->obstacle_bounds[i] = cmb_bounds_of(outline.points, outline.count);
    }
    const cmb_path *route = &world->route;
    for (size_t i = 0; route->closed && i < route->count; i++)
        self->round += cmb_distance(cmb_waypoint_place(route->points[i]),
                                    cmb_waypoint_place(route->points[(i + 1) % route->count]));
}

void judge_free(judge *self)
{
    free(self->area_bounds);
    free(self->obstacle_bounds);
}

static collision collision_with(cmb_object own, const cmb_object *other)
{
    cmb_pose local = cmb_pose_relative(own.pose, other->pose);
    collision found = {.happened = true};
    found.from_behind =
        local.x < -own.length / 2 && other->speed * cos(local.yaw) > own.speed && own.speed >= 0;
    size_t length = 0;
    const char *category = cmb_choice_name(CMB_CATEGORIES, other->category, &length);
    snprintf(found.with, sizeof found.with, "%.*s %" PRId64, (int)length, category, other->id);
    return found;
}

static bool touches(cmb_polygon body, const scene_actor *actor)
{
    cmb_point corners[4];
    object_corners(&actor->object, corners);
    if (!cmb_polygons_meet(body, (cmb_polygon){corners, 4}))
        return false;
    for (size_t i = 0; i < CMB_COUNT(corners); i++)
        corners[i] = cmb_to_local(cmb_frame_of(actor->object.pose), body.points[i]);
    for (size_t i = 0; i < actor->recording.part_count; i++)
        if (cmb_polygons_meet((cmb_polygon){corners, 4}, actor->recording.parts[i]))
            return true;
    return !actor->recording.part_count;
}

static bool is_excused(const judge *self, const scene_actor *actor, const cmb_ego *ego)
{
    double appeared = actor->kind == RECORDED ? actor->recording.samples[0].time : actor->depart;
    return self->rules == CROWD_RULES && actor->object.category == CMB_PEDESTRIAN &&
           (fabs(ego->speed) <= STANDING || ego->time < appeared + NOTICE);
}

collision judge_collision(const judge *self, const cmb_ego *ego)
{
    cmb_point corners[4];
    cmb_vehicle_corners(self->vehicle, ego->pose, corners);
    cmb_polygon body = {corners, 4};
    const cmb_obstacles *obstacles = &self->scene->obstacles;
    collision found = {0};
    if (!obstacles->count && !self->scene->actor_count)
        return found;
    cmb_bounds bounds = cmb_bounds_of(corners, 4);
    for (size_t i = 0; i < obstacles->count; i++) {
        if (cmb_bounds_near(bounds, self->obstacle_bounds[i], 0) &&
            cmb_polygons_meet(body, obstacles->items[i].outline)) {
            found.happened = true;
            snprintf(found.with, sizeof found.with, "obstacle %zu", i + 1);
            return found;
        }
    }
    for (size_t i = 0; i < self->scene->actor_count; i++) {
        const scene_actor *actor = &self->scene->actors[i];
        const cmb_object *object = &actor->object;
        cmb_point place = cmb_place(object->pose);
        if (actor->presence == PRESENT &&
            cmb_bounds_near(bounds, (cmb_bounds){place, place}, object->length + object->width) &&
            touches(body, actor) && !is_excused(self, actor, ego))
            return collision_with(cmb_vehicle_box(self->vehicle, ego->pose, ego->speed), object);
    }
    return found;
}

/* The search starts at the area where the point last was. */
static bool is_on_road(const judge *self, cmb_point point, size_t *last_area)
{
    const cmb_map *map = &self->scene->map;
    for (int near = 0; near < 2; near++) {
        for (size_t tried = 0; tried < map->area_count; tried++) {
            size_t i = (*last_area + tried) % map->area_count;
            if (cmb_bounds_near(self->area_bounds[i], (cmb_bounds){point, point}, VERGE) &&
                (near ? cmb_outline_distance(map->areas[i], point) <= VERGE
                      : cmb_polygon_contains(map->areas[i], point))) {
                *last_area = i;
                return true;
            }
        }
    }
    return false;
}

bool judge_off_road(judge *self, const cmb_ego *ego)
{
    if (self->rules == CROWD_RULES)
        return self->scene->map.area_count && !is_on_road(self, cmb_place(ego->pose), self->last_area);
    cmb_point corners[4];
    cmb_vehicle_corners(self->vehicle, ego->pose, corners);
    for (size_t i = 0; i < 4 && self->scene->map.area_count; i++)
        if (!is_on_road(self, corners[i], &self->last_area[i]))
            return true;
    return false;
}

double judge_lap(judge *self, const cmb_ego *ego)
{
    cmb_tracker before = self->place;
    cmb_tracker_update(&self->place, &self->scene->route, ego);
    if (before.placed)
        self->lapped +=
            cmb_pose_relative(cmb_waypoint_pose(before.point), cmb_waypoint_pose(self->place.point)).x;
    return self->lapped / self->round;
}

bool judge_at_goal(const judge *self, const cmb_ego *ego)
{
    const scene *world = self->scene;
    const cmb_goal *goal = &world->goal;
    if (goal->region_count == 0)
        return (fabs(ego->speed) < 0.01 || self->rules == CROWD_RULES) &&
               cmb_distance(cmb_place(ego->pose), cmb_place(goal->pose)) <= world->place_tolerance &&
               fabs(cmb_wrap(ego->pose.yaw - goal->pose.yaw)) <= world->yaw_tolerance;
    if (world->benchmark.step > 0 && fabs(remainder(ego->time, world->benchmark.step)) > 1e-6)
        return false;
    cmb_pose centre = cmb_vehicle_box(self->vehicle, ego->pose, 0).pose;
    for (size_t i = 0; i < goal->region_count; i++)
        if (cmb_goal_region_holds(&goal->regions[i], ego->time, centre, ego->speed))
            return true;
    return false;
}
