/* A scenario and its first planning problem. */
#include "commonroad.h"
#include <camber/goal.h>
#include <camber/text.h>

#define FRICTION (11.5 / CMB_GRAVITY) /* the benchmark's friction circle */
#define TIME_TO_STOP 20.0             /* s, after the goal's time has passed */
#define LONGEST_RUN 600.0             /* s */
#define TOWN_SPEED 13.9               /* m/s, where a map has no limit */

static void read_start(commonroad *self, const xml_element *state, const cmb_vehicle *vehicle)
{
    const xml_element *point = xml_child(xml_child(state, "position"), "point");
    if (!point)
        commonroad_error(self, state, "the planning problem's <initialState> has no point as its position");
    cmb_point centre = commonroad_point(self, point);
    cmb_pose body = {centre.x, centre.y, commonroad_middle(self, state, "orientation")};
    self->scene->has_ego = true;
    self->scene->start = (cmb_ego){.time = self->step * commonroad_middle(self, state, "time"),
                                   .pose = cmb_vehicle_axle(vehicle, body),
                                   .speed = commonroad_middle(self, state, "velocity")};
}

static cmb_goal_region read_region(commonroad *self, const xml_element *state, double *ends)
{
    const xml_element *position = xml_child(state, "position");
    shapes areas = commonroad_shapes(self, position);
    XML_EACH (reference, position, "lanelet") {
        const lanelet *named = commonroad_lanelet(self, reference);
        if (named)
            CMB_PUSH(areas.items, areas.count, polygon_of(named->outline.points, named->outline.count));
        if (named && named->lane >= 0)
            ends[named->lane] = 0;
    }
    if (xml_child(position, "point"))
        CMB_PUSH(areas.items, areas.count,
                 polygon_around(commonroad_point(self, xml_child(position, "point")), 0.5));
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

static void aim_at(scene *world, const cmb_goal_region *region, const cmb_vehicle *vehicle)
{
    cmb_point middle = middle_of(region->areas[0]);
    cmb_pose aim = {middle.x, middle.y, (region->yaw.low + region->yaw.high) / 2};
    double along;
    int32_t lane = cmb_network_locate(&world->network, aim, INFINITY, &along);
    cmb_pose on_lane = lane < 0 ? world->start.pose : cmb_curve_pose(&world->network.centres[lane], along);
    if (!cmb_polygon_contains(region->areas[0], middle))
        aim = on_lane;
    aim.yaw = isnan(aim.yaw) ? on_lane.yaw : aim.yaw;
    world->goal.pose = cmb_vehicle_axle(vehicle, aim);
}

static void read_problem(commonroad *self, const xml_element *problem, const cmb_vehicle *vehicle)
{
    scene *world = self->scene;
    if (!xml_child(problem, "initialState") || !xml_child(problem, "goalState")) {
        commonroad_error(self, problem, "a planning problem needs an <initialState> and a <goalState>");
        return;
    }
    read_start(self, xml_child(problem, "initialState"), vehicle);
    double *ends = CMB_NEW(double, world->network.count), deadline = 0;
    for (size_t i = 0; i < world->network.count; i++)
        ends[i] = INFINITY;
    bool anywhere = false;
    world->goal.pose = world->start.pose;
    XML_EACH (state, problem, "goalState") {
        cmb_goal_region region = read_region(self, state, ends);
        for (size_t i = 0; i < region.area_count && !xml_child(xml_child(state, "position"), "lanelet"); i++)
            mark_lanes(&world->network, region.areas[i], region.yaw, ends);
        if (region.area_count && !world->goal.region_count)
            aim_at(world, &region, vehicle);
        anywhere |= region.area_count == 0;
        deadline = fmax(deadline, region.time.high);
        CMB_PUSH(world->goal.regions, world->goal.region_count, region);
    }
    world->end_time = fmin(deadline, world->start.time + LONGEST_RUN) + TIME_TO_STOP;
    if (!cmb_failed(self->error))
        scene_plan_route(world, fmax(world->start.speed, TOWN_SPEED), anywhere ? NULL : ends);
    world->has_goal = true; /* only now, so that a goal with no place asks for no lane */
    free(ends);
}

static char *attribute_or(const xml_element *element, const char *name, const char *standard)
{
    const char *value = xml_attribute(element, name);
    return cmb_copy_text(value ? value : standard);
}

static void read_scenario(commonroad *self, const cmb_vehicle *vehicle)
{
    scene *world = self->scene;
    const xml_element *root = self->root, *problem = xml_child(root, "planningProblem");
    const char *step = xml_attribute(root, "timeStepSize");
    if (strcmp(root->name, "commonRoad") != 0)
        commonroad_error(self, root, "this is no CommonRoad scenario: it starts with <%s>", root->name);
    else if (!step || !cmb_parse_number(step, &self->step) || self->step < 0.001 || self->step > 10)
        commonroad_error(self, root, "timeStepSize must be from 0.001 to 10 seconds");
    if (cmb_failed(self->error))
        return;
    world->friction = FRICTION;
    world->benchmark = (cmb_benchmark){attribute_or(root, "benchmarkID", "unnamed"),
                                       attribute_or(root, "commonRoadVersion", "2020a"),
                                       attribute_or(problem, "id", ""), self->step};
    commonroad_skip_unknown(self, root);
    commonroad_read_roads(self);
    cmb_network_build(&world->network, &world->map.lanes);
    commonroad_read_obstacles(self);
    if (problem)
        read_problem(self, problem, vehicle);
    else
        CMB_PUSH(world->warnings, world->warning_count,
                 cmb_format("%s: it has no planning problem, so only its traffic is replayed", self->path));
    if (*self->skipped)
        CMB_PUSH(world->warnings, world->warning_count,
                 cmb_format("%s: unknown, and so skipped: %s", self->path, self->skipped));
}

bool scene_from_commonroad(scene *self, const char *path, const cmb_vehicle *vehicle, cmb_error *error)
{
    xml_element *root = xml_read(path, error);
    commonroad reader = {.scene = self, .path = path, .root = root, .error = error};
    if (root)
        read_scenario(&reader, vehicle);
    for (size_t i = 0; i < reader.lanelet_count; i++)
        free(reader.lanelets[i].outline.points);
    free(reader.lanelets);
    xml_free(root);
    return !cmb_failed(error);
}
