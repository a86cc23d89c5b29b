#include "layout.h"

typedef struct {
    const char *name;
    cmb_path line; /* between the two directions; the middle of a one-way road */
    int lanes, oncoming;
    double width, speed_limit;
} road;

typedef struct {
    scene *scene;
    junction *junctions;
    size_t junction_count;
    cmb_error *error;
} layout;

static junction *junction_at(const layout *self, cmb_point point)
{
    for (size_t i = 0; i < self->junction_count; i++)
        if (cmb_distance(point, self->junctions[i].centre) < self->junctions[i].radius)
            return &self->junctions[i];
    return NULL;
}

/* Where the line between a point outside a junction and one inside crosses its circle. */
static cmb_pose rim_between(const junction *crossing, cmb_waypoint outside, cmb_waypoint inside)
{
    cmb_point from = cmb_waypoint_place(outside), to = cmb_waypoint_place(inside);
    double far = cmb_distance(from, crossing->centre), near = cmb_distance(to, crossing->centre);
    double share = (far - crossing->radius) / (far - near);
    cmb_point rim = cmb_between(from, to, share);
    return (cmb_pose){rim.x, rim.y, outside.yaw + share * cmb_wrap(inside.yaw - outside.yaw)};
}

static cmb_point beside(const road *way, cmb_pose pose, double lanes_left)
{
    double shift = way->oncoming ? 0 : way->lanes / 2.0;
    return cmb_to_world(cmb_frame_of(pose), cmb_xy(0, (lanes_left + shift) * way->width));
}

static lane_group add_lanes(scene *self, const road *way, const cmb_pose *poses, size_t count, bool oncoming)
{
    cmb_lanes *lanes = &self->map.lanes;
    lane_group group = {(int32_t)lanes->count, oncoming ? way->oncoming : way->lanes};
    for (int32_t k = 0; k < group.count; k++) {
        cmb_lane lane = {.left = k > 0 ? group.first + k - 1 : -1,
                         .right = k + 1 < group.count ? group.first + k + 1 : -1,
                         .oncoming = -1,
                         .speed_limit = way->speed_limit,
                         .confidence = 1};
        if (k == 0 && way->oncoming)
            lane.oncoming = oncoming ? group.first - way->lanes : group.first + way->lanes;
        for (size_t i = 0; i < count; i++) {
            cmb_point point =
                beside(way, poses[oncoming ? count - 1 - i : i], (oncoming ? 1 : -1) * (k + 0.5));
            CMB_PUSH(lane.points, lane.count, (cmb_lane_point){point.x, point.y, way->width});
        }
        CMB_PUSH(lanes->items, lanes->count, lane);
    }
    return group;
}

/* Adds a stretch between two junctions, either of which may be NULL. */
static void add_stretch(scene *self, const road *way, const cmb_pose *poses, size_t count, junction *before,
                        junction *after)
{
    lane_group with = add_lanes(self, way, poses, count, false);
    lane_group against = add_lanes(self, way, poses, count, true);
    cmb_point *left = CMB_NEW(cmb_point, count), *right = CMB_NEW(cmb_point, count);
    for (size_t i = 0; i < count; i++) {
        left[i] = beside(way, poses[i], way->oncoming);
        right[i] = beside(way, poses[i], -way->lanes);
    }
    cmb_map_pave(&self->map, left, right, count);
    if (before)
        CMB_PUSH(before->arms, before->arm_count,
                 (junction_arm){way->name, against, with, {left[0], right[0]}});
    if (after)
        CMB_PUSH(after->arms, after->arm_count,
                 (junction_arm){way->name, with, against, {left[count - 1], right[count - 1]}});
    free(left);
    free(right);
}

static void add_pose(cmb_pose *poses, size_t *count, cmb_pose pose)
{
    if (*count == 0 || cmb_distance(cmb_place(poses[*count - 1]), cmb_place(pose)) > 0.01)
        poses[(*count)++] = pose;
}

static void cut_road(const layout *self, const road *way)
{
    const cmb_path *line = &way->line;
    cmb_pose *poses = CMB_NEW(cmb_pose, line->count + 3);
    junction *before = NULL, *last = NULL;
    size_t count = 0, points = line->count + line->closed;
    for (size_t i = 0; i < points; i++) {
        cmb_waypoint point = line->points[i % line->count], previous = line->points[i ? i - 1 : 0];
        junction *here = junction_at(self, cmb_waypoint_place(point));
        if (last && !here) {
            before = last;
            add_pose(poses, &count, rim_between(last, point, previous));
        }
        if (!here)
            add_pose(poses, &count, cmb_waypoint_pose(point));
        else if (count)
            add_pose(poses, &count, rim_between(here, previous, point));
        if (here || i + 1 == points) {
            if (count >= 2)
                add_stretch(self->scene, way, poses, count, before, here);
            count = 0;
        }
        last = here;
    }
    free(poses);
}

static void read_road(const layout *self, const cmb_value *entry)
{
    cmb_error *error = self->error;
    if (!cmb_table_expect(entry, "name|points|lanes|oncoming|width|speed_limit|closed", error))
        return;
    road way = {.name = cmb_table_text(entry, "name", "", error)};
    way.lanes = cmb_table_integer(entry, "lanes", 1, 1, 12, error);
    way.oncoming = cmb_table_integer(entry, "oncoming", 1, 0, 12, error);
    way.width = cmb_table_number(entry, "width", 3.5, 0.5, 50, error);
    way.speed_limit = cmb_table_number(entry, "speed_limit", 50 / 3.6, 0.1, 150, error);
    const cmb_value *points = cmb_table_list(entry, "points", 2, error);
    if (!cmb_failed(error))
        read_spline(&way.line, points, cmb_table_flag(entry, "closed", false, error), 0, error);
    if (!cmb_failed(error))
        cut_road(self, &way);
    free(way.line.points);
}

static cmb_pose end_of(const cmb_lane *lane, size_t from, size_t to, size_t at)
{
    const cmb_lane_point *points = lane->points;
    double yaw = atan2(points[to].y - points[from].y, points[to].x - points[from].x);
    return (cmb_pose){points[at].x, points[at].y, yaw};
}

/* A lane that ends where another starts leads into it, as on a ring or where two roads abut. */
static void link_abutting(cmb_lanes *lanes)
{
    for (size_t i = 0; i < lanes->count; i++) {
        cmb_lane *from = &lanes->items[i];
        cmb_pose end = end_of(from, from->count - 2, from->count - 1, from->count - 1);
        for (size_t j = 0; j < lanes->count; j++) {
            cmb_pose start = end_of(&lanes->items[j], 0, 1, 0);
            if (cmb_distance(cmb_place(end), cmb_place(start)) < 1 &&
                fabs(cmb_wrap(end.yaw - start.yaw)) < 0.5)
                CMB_PUSH(from->successors, from->successor_count, (int32_t)j);
        }
    }
}

static junction read_junction(const cmb_value *entry, cmb_error *error)
{
    junction crossing = {.source = entry};
    if (!cmb_table_expect(entry, "at|radius|priority|lights|green|narrow", error))
        return crossing;
    crossing.centre = cmb_value_point(cmb_table_list(entry, "at", 0, error), error);
    crossing.radius = cmb_table_number(entry, "radius", 10, 2, 500, error);
    return crossing;
}

void read_roads(scene *self, const cmb_value *table, cmb_error *error)
{
    const cmb_value *roads = cmb_table_list(table, "roads", 0, error);
    const cmb_value *junctions = cmb_table_list(table, "junctions", 0, error);
    layout plan = {self, CMB_NEW(junction, junctions->count), junctions->count, error};
    for (size_t i = 0; i < junctions->count; i++)
        plan.junctions[i] = read_junction(&junctions->items[i], error);
    for (size_t i = 0; i < roads->count; i++)
        read_road(&plan, &roads->items[i]);
    link_abutting(&self->map.lanes);
    for (size_t i = 0; i < junctions->count; i++) {
        if (!cmb_failed(error))
            junction_build(self, &plan.junctions[i], error);
        free(plan.junctions[i].arms);
    }
    free(plan.junctions);
}
