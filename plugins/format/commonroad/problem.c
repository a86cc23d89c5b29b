/* A planning problem: the start, and the regions of the goal. */
#include "commonroad.h"
#include <camber/goal.h>
#include <camber/vehicle.h>

#define TIME_TO_STOP 20.0 /* s, after the goal's time has passed */
#define LONGEST_RUN 600.0 /* s */
#define TOWN_SPEED 13.9   /* m/s, where a map has no limit */

static void read_start(commonroad *self, const xml_element *state, const cmb_vehicle *vehicle)
{
    const xml_element *point = xml_child(xml_child(state, "position"), "point");
    if (!point)
        commonroad_error(self, state, "the planning problem's <initialState> has no point as its position");
    cmb_point centre = commonroad_point(self, point);
    cmb_pose body = {centre.x, centre.y, commonroad_middle(self, state, "orientation")};
    self->scene->task.has_ego = true;
    self->scene->task.start = (cmb_ego){.time = self->step * commonroad_middle(self, state, "time"),
                                        .pose = cmb_vehicle_axle(vehicle, body),
                                        .speed = commonroad_middle(self, state, "velocity")};
}

static cmb_goal_region read_region(commonroad *self, const xml_element *state, double *ends)
{
    const xml_element *position = xml_child(state, "position");
    shapes areas = commonroad_shapes(self, position);
    free(areas.pivots);
    XML_EACH (reference, position, "lanelet") {
        const lanelet *named = commonroad_lanelet(self, reference);
        if (named)
            CMB_PUSH(areas.items, areas.count, cmb_polygon_of(named->outline.points, named->outline.count));
        if (named && named->lane >= 0)
            ends[named->lane] = 0;
    }
    if (xml_child(position, "point"))
        CMB_PUSH(areas.items, areas.count,
                 cmb_polygon_around(commonroad_point(self, xml_child(position, "point")), 0.5));
    cmb_interval steps = commonroad_interval(self, state, "time");
    cmb_goal_region region = {areas.items,
                              areas.count,
                              {self->step * steps.low, self->step * steps.high},
                              commonroad_interval(self, state, "orientation"),
                              {0, 0}};
    region.speed = commonroad_interval(self, state, "velocity");
    return region;
}

static cmb_point middle_of(cmb_polygon area)
{
    cmb_bounds bounds = cmb_bounds_of(area.points, area.count);
    return cmb_between(bounds.low, bounds.high, 0.5);
}

/* Marks the lanes whose centre lines run through an area in the wanted direction, or else the nearest lane.
 */
static void mark_lanes(const cmb_network *network, cmb_polygon area, cmb_interval yaw, double *ends)
{
    const double yaw_slack = 0.3, stride = 0.5, reach = 8;
    cmb_bounds bounds = cmb_bounds_of(area.points, area.count);
    bool marked = false;
    for (size_t lane = 0; lane < network->count; lane++) {
        const cmb_curve *centre = &network->centres[lane];
        if (!cmb_bounds_near(bounds, network->bounds[lane], 0))
            continue;
        int points = (int)fmin(cmb_curve_length(centre) / stride, 1e5);
        for (int i = 0; i < points && ends[lane] != 0; i++) {
            cmb_pose pose = cmb_curve_pose(centre, (i + 0.5) * stride);
            if (cmb_angle_excess(yaw, pose.yaw) < yaw_slack && cmb_polygon_contains(area, cmb_place(pose)))
                ends[lane] = 0;
        }
        marked |= ends[lane] == 0;
    }
    double along;
    cmb_pose middle = {middle_of(area).x, middle_of(area).y, (yaw.low + yaw.high) / 2};
    int32_t nearest = marked ? -1 : cmb_network_locate(network, middle, reach, &along);
    if (nearest >= 0)
        ends[nearest] = 0;
}

static void aim_at(commonroad *self, const cmb_goal_region *region, const cmb_vehicle *vehicle)
{
    cmb_scene *world = self->scene;
    cmb_point middle = middle_of(region->areas[0]);
    cmb_pose aim = {middle.x, middle.y, (region->yaw.low + region->yaw.high) / 2};
    double along;
    int32_t lane = cmb_network_locate(&self->network, aim, INFINITY, &along);
    cmb_pose on_lane =
        lane < 0 ? world->task.start.pose : cmb_curve_pose(&self->network.centres[lane], along);
    if (!cmb_polygon_contains(region->areas[0], middle))
        aim = on_lane;
    aim.yaw = isnan(aim.yaw) ? on_lane.yaw : aim.yaw;
    world->task.goal.pose = cmb_vehicle_axle(vehicle, aim);
}

void commonroad_read_problem(commonroad *self, const xml_element *problem, const cmb_vehicle *vehicle)
{
    cmb_scene *world = self->scene;
    if (!xml_child(problem, "initialState") || !xml_child(problem, "goalState")) {
        commonroad_error(self, problem, "a planning problem needs an <initialState> and a <goalState>");
        return;
    }
    read_start(self, xml_child(problem, "initialState"), vehicle);
    double *ends = CMB_NEW(double, self->network.count), deadline = 0;
    for (size_t i = 0; i < self->network.count; i++)
        ends[i] = INFINITY;
    bool anywhere = false;
    world->task.goal.pose = world->task.start.pose;
    XML_EACH (state, problem, "goalState") {
        cmb_goal_region region = read_region(self, state, ends);
        for (size_t i = 0; i < region.area_count && !xml_child(xml_child(state, "position"), "lanelet"); i++)
            mark_lanes(&self->network, region.areas[i], region.yaw, ends);
        if (region.area_count && !world->task.goal.region_count)
            aim_at(self, &region, vehicle);
        anywhere |= region.area_count == 0;
        deadline = fmax(deadline, region.time.high);
        CMB_PUSH(world->task.goal.regions, world->task.goal.region_count, region);
    }
    world->task.end_time = fmin(deadline, world->task.start.time + LONGEST_RUN) + TIME_TO_STOP;
    world->task.cruise = fmax(world->task.start.speed, TOWN_SPEED);
    world->task.has_goal = true;
    for (size_t i = 0; i < self->network.count && !anywhere; i++)
        if (ends[i] == 0)
            CMB_PUSH(world->task.goal_lanes, world->task.goal_lane_count, (int32_t)i);
    free(ends);
}
