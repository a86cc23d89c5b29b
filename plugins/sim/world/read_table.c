/* A scene written in Lua; docs/scenes.md describes it. */
#include "scene.h"

#define SPACING 2.0 /* m */

static cmb_polygon read_points(const cmb_value *list, cmb_error *error)
{
    cmb_polygon points = {0};
    cmb_table_expect(list, "", error);
    for (size_t i = 0; i < list->count; i++)
        CMB_PUSH(points.points, points.count, cmb_value_point(&list->items[i], error));
    return points;
}

void read_spline(cmb_path *path, const cmb_value *points, bool closed, double speed, cmb_error *error)
{
    cmb_polygon knots = read_points(points, error);
    if (!cmb_failed(error) && !cmb_path_through(path, knots.points, knots.count, closed, SPACING, speed))
        cmb_error_record(error, points->file, (size_t)points->line, "'%s' needs two distinct points",
                         points->key);
    free(knots.points);
}

static cmb_polygon read_outline(const cmb_value *shape, cmb_error *error)
{
    const cmb_value *at = cmb_table_get(shape, "at");
    if (!at) {
        if (shape->count < 2)
            cmb_error_record(error, shape->file, (size_t)shape->line,
                             "each of '%s' is two or more points, or has 'at' and a size", shape->key);
        return read_points(shape, error);
    }
    cmb_table_expect(shape, "at|length|width|radius", error);
    cmb_pose pose = cmb_value_pose(at, error);
    if (cmb_table_get(shape, "radius"))
        return cmb_polygon_around(cmb_place(pose), cmb_table_number(shape, "radius", NAN, 0.001, 1e4, error));
    double length = cmb_table_number(shape, "length", NAN, 0.001, 1e5, error);
    cmb_point corners[4];
    cmb_box_corners(pose, length / 2, length / 2, cmb_table_number(shape, "width", NAN, 0.001, 1e5, error),
                    corners);
    return cmb_polygon_of(corners, 4);
}

static void read_obstacles(scene *self, const cmb_value *list, int32_t kind, cmb_error *error)
{
    for (size_t i = 0; i < list->count; i++)
        CMB_PUSH(self->obstacles.items, self->obstacles.count,
                 (cmb_obstacle){kind, read_outline(&list->items[i], error)});
}

static void read_weather(scene *self, const cmb_value *table, cmb_error *error)
{
    static const struct {
        double friction, visibility;
    } kinds[] = {{1, 1}, {0.6, 0.7}, {0.9, 0.3}, {0.3, 0.5}, {0.1, 1}};
    int kind = cmb_table_choice(table, "weather", "clear", "clear|rain|fog|snow|ice", error);
    kind = kind < 0 ? 0 : kind;
    self->friction = cmb_table_number(table, "friction", kinds[kind].friction, 0.01, 3, error);
    self->visibility = cmb_table_number(table, "visibility", kinds[kind].visibility, 0.01, 1, error);
}

static void read_goal(scene *self, const cmb_value *ego, const cmb_value *goal, cmb_error *error)
{
    bool has_yaw = goal->count > 2 || cmb_table_get(goal, "yaw");
    self->has_goal = true;
    self->goal.pose = cmb_value_pose(goal, error);
    self->place_tolerance = cmb_table_number(ego, "within", 2, 0.001, 1000, error);
    self->yaw_tolerance = cmb_table_number(ego, "yaw_within", has_yaw ? 0.2 : CMB_PI, 1e-4, CMB_PI, error);
    if (cmb_table_flag(ego, "stop", false, error))
        return;
    cmb_interval any = {-INFINITY, INFINITY};
    cmb_interval yaw = {self->goal.pose.yaw - self->yaw_tolerance, self->goal.pose.yaw + self->yaw_tolerance};
    cmb_goal_region region = {.time = any, .yaw = self->yaw_tolerance < CMB_PI ? yaw : any, .speed = any};
    CMB_PUSH(region.areas, region.area_count,
             cmb_polygon_around(cmb_place(self->goal.pose), self->place_tolerance));
    CMB_PUSH(self->goal.regions, self->goal.region_count, region);
}

static void read_ego(scene *self, const cmb_value *ego, const cmb_vehicle *vehicle, cmb_error *error)
{
    if (!cmb_table_expect(ego, "start|speed|goal|within|yaw_within|stop|route|closed|cruise", error))
        return;
    const cmb_value *start = cmb_table_get(ego, "start"), *goal = cmb_table_get(ego, "goal");
    const cmb_value *route = cmb_table_get(ego, "route");
    if (!start) {
        cmb_error_record(error, ego->file, (size_t)ego->line, "'ego' needs 'start'");
        return;
    }
    self->has_ego = true;
    self->start.pose = cmb_value_pose(start, error);
    self->start.speed =
        cmb_table_number(ego, "speed", 0, -vehicle->max_reverse_speed, vehicle->max_speed, error);
    if (goal)
        read_goal(self, ego, goal, error);
    if (route)
        read_spline(&self->route, route, cmb_table_flag(ego, "closed", false, error), vehicle->max_speed,
                    error);
    else if (self->map.lanes.count && !cmb_failed(error))
        scene_plan_route(self, vehicle->max_speed, NULL);
    double cruise = cmb_table_number(ego, "cruise", vehicle->max_speed, 0.01, 150, error);
    for (size_t i = 0; i < self->route.count; i++)
        self->route.points[i].speed = fmin(self->route.points[i].speed, cruise);
}

static bool read_table(scene *self, const cmb_value *table, const cmb_vehicle *vehicle, cmb_error *error)
{
    if (!cmb_table_expect(table,
                          "duration|weather|friction|visibility|roads|junctions|areas|buildings|obstacles|"
                          "traffic|scripted|ego",
                          error))
        return false;
    self->end_time = cmb_table_number(table, "duration", 60, 0, 1e7, error);
    read_weather(self, table, error);
    read_roads(self, table, error);
    cmb_network_build(&self->network, &self->map.lanes);
    const cmb_value *areas = cmb_table_list(table, "areas", 0, error);
    for (size_t i = 0; i < areas->count; i++)
        CMB_PUSH(self->map.areas, self->map.area_count, read_outline(&areas->items[i], error));
    read_obstacles(self, cmb_table_list(table, "buildings", 0, error), CMB_BUILDING, error);
    read_obstacles(self, cmb_table_list(table, "obstacles", 0, error), CMB_OBSTACLE, error);
    read_actors(self, table, error);
    const cmb_value *ego = cmb_table_get(table, "ego");
    if (ego && !cmb_failed(error))
        read_ego(self, ego, vehicle, error);
    return !cmb_failed(error);
}

cmb_status scene_from_table(scene *self, const cmb_value *table, const cmb_vehicle *vehicle,
                            const cmb_host *host)
{
    cmb_error error = {0};
    return read_table(self, table, vehicle, &error) ? CMB_OK : cmb_refuse(host, "%s", error.text);
}
