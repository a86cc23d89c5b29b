/* The `ego` of a Lua scene: its start, its goal and its route. */
#include "scene.h"

#define SHORTEST_TRIP 200.0 /* m, between a seeded start and goal */
#define LONGEST_TRIP 500.0
#define SLOWEST_PACE 3.0 /* m/s, for which such a trip's time allows */

static void read_goal(scene *self, const cmb_value *ego, const cmb_value *goal, cmb_error *error)
{
    bool has_yaw = goal->kind == CMB_VALUE_TEXT || goal->count > 2 || cmb_table_get(goal, "yaw");
    self->has_goal = true;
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

static cmb_interval read_distance(const cmb_value *ego, cmb_error *error)
{
    const cmb_value *range = cmb_table_get(ego, "distance");
    cmb_point ends = range ? cmb_value_point(range, error) : cmb_xy(SHORTEST_TRIP, LONGEST_TRIP);
    return (cmb_interval){fmin(ends.x, ends.y), fmax(ends.x, ends.y)};
}

/* Returns the length of the way, if an end of it was drawn. */
static double read_places(scene *self, const cmb_value *ego, uint64_t seed, cmb_error *error)
{
    const cmb_value *start = cmb_table_get(ego, "start"), *goal = cmb_table_get(ego, "goal");
    bool any_start = is_anywhere(start, error), any_goal = goal && is_anywhere(goal, error);
    if (!any_start)
        self->start.pose = cmb_value_pose(start, error);
    if (goal && !any_goal)
        self->goal.pose = cmb_value_pose(goal, error);
    if (!any_start && !any_goal)
        return 0;
    cmb_random random = cmb_random_stream(seed, 1);
    cmb_pose from = self->start.pose, to = self->goal.pose;
    if (goal && goal->count < 3 && !cmb_table_get(goal, "yaw"))
        to.yaw = NAN;
    double length = scene_draw_trip(self, &random, any_start ? NULL : &from, any_goal || !goal ? NULL : &to,
                                    read_distance(ego, error));
    self->goal.pose.yaw = isnan(self->goal.pose.yaw) ? 0 : self->goal.pose.yaw;
    if (length == 0)
        cmb_error_record(error, ego->file, (size_t)ego->line, "no lanes lead from a start to a goal");
    return length;
}

void read_ego(scene *self, const cmb_value *ego, const cmb_vehicle *vehicle, uint64_t seed, cmb_error *error)
{
    if (!cmb_table_expect(ego, "start|speed|goal|within|yaw_within|stop|route|closed|cruise|distance", error))
        return;
    const cmb_value *start = cmb_table_get(ego, "start"), *goal = cmb_table_get(ego, "goal");
    const cmb_value *route = cmb_table_get(ego, "route");
    if (!start) {
        cmb_error_record(error, ego->file, (size_t)ego->line, "'ego' needs 'start'");
        return;
    }
    self->has_ego = true;
    double drawn = read_places(self, ego, seed, error);
    if (isnan(self->end_time))
        self->end_time = DURATION + drawn / SLOWEST_PACE;
    self->start.speed =
        cmb_table_number(ego, "speed", 0, -vehicle->max_reverse_speed, vehicle->max_speed, error);
    if (goal)
        read_goal(self, ego, goal, error);
    if (route)
        read_spline(&self->route, route, cmb_table_flag(ego, "closed", false, error), vehicle->max_speed,
                    error);
    else if (self->map.lanes.count && !cmb_failed(error))
        scene_plan_route(self,
                         self->from_map && !cmb_table_get(ego, "cruise")
                             ? fmin(TOWN_SPEED, vehicle->max_speed)
                             : vehicle->max_speed,
                         NULL);
    double cruise = cmb_table_number(ego, "cruise", vehicle->max_speed, 0.01, 150, error);
    for (size_t i = 0; i < self->route.count; i++)
        self->route.points[i].speed = fmin(self->route.points[i].speed, cruise);
}
