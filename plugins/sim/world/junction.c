#include "layout.h"

#define TURN 0.6   /* rad, beyond which a way through is a turn */
#define U_TURN 2.7 /* rad */

static cmb_pose lane_end(const cmb_lane *lane, bool last)
{
    const cmb_lane_point *from = &lane->points[last ? lane->count - 2 : 0], *at = from + last;
    return (cmb_pose){at->x, at->y, atan2(from[1].y - from->y, from[1].x - from->x)};
}

/* `narrows` is NULL, or the point that all traffic must pass. */
static void connect(scene *self, int32_t in, int32_t out, const cmb_point *narrows)
{
    cmb_lanes *lanes = &self->map.lanes;
    cmb_lane *entry = &lanes->items[in];
    cmb_pose from = lane_end(entry, true), to = lane_end(&lanes->items[out], false);
    double width = entry->points[0].width;
    cmb_lane lane = {.left = -1, .right = -1, .oncoming = -1, .confidence = 1, .junction = true};
    lane.speed_limit = fmin(entry->speed_limit, lanes->items[out].speed_limit);
    if (narrows) {
        cmb_pose middle = {narrows->x, narrows->y, cmb_bearing(cmb_place(from), cmb_place(to))};
        cmb_lane_bend(&lane, from, middle, width);
        from = middle;
    }
    cmb_lane_bend(&lane, from, to, width);
    CMB_PUSH(lane.points, lane.count, (cmb_lane_point){to.x, to.y, width});
    CMB_PUSH(lane.successors, lane.successor_count, out);
    CMB_PUSH(entry->successors, entry->successor_count, (int32_t)lanes->count);
    cmb_map_pave_lane(&self->map, &lane);
    CMB_PUSH(lanes->items, lanes->count, lane);
}

/* Left turns use the inner lanes, right turns the outer ones, and every lane may go straight on. */
static void connect_arms(scene *self, lane_group in, lane_group out, const cmb_point *narrows, bool only_way)
{
    const cmb_lane *lanes = self->map.lanes.items;
    double turn = cmb_wrap(lane_end(&lanes[out.first], false).yaw - lane_end(&lanes[in.first], true).yaw);
    if (fabs(turn) > U_TURN)
        return;
    if (only_way || fabs(turn) <= TURN) {
        for (int32_t k = 0; k < in.count; k++)
            connect(self, in.first + k, out.first + (k < out.count ? k : out.count - 1), narrows);
    } else if (turn > 0) {
        connect(self, in.first, out.first, narrows);
    } else {
        connect(self, in.first + in.count - 1, out.first + out.count - 1, narrows);
    }
}

static int by_bearing(const void *a, const void *b, void *centre)
{
    double first = cmb_bearing(*(cmb_point *)centre, *(const cmb_point *)a);
    double second = cmb_bearing(*(cmb_point *)centre, *(const cmb_point *)b);
    return (first > second) - (first < second);
}

static void pave_between_arms(scene *self, const junction *crossing)
{
    cmb_polygon outline = {0};
    cmb_point centre = crossing->centre;
    for (size_t i = 0; i < 2 * crossing->arm_count; i++)
        CMB_PUSH(outline.points, outline.count, crossing->arms[i / 2].edges[i % 2]);
    if (outline.points)
        qsort_r(outline.points, outline.count, sizeof *outline.points, by_bearing, &centre);
    CMB_PUSH(self->map.areas, self->map.area_count, outline);
}

/* Whether a name, or a list of them, has this arm's road. A name that is no arm's is an error. */
static bool names_road(const junction *crossing, const cmb_value *names, const char *road, cmb_error *error)
{
    bool named = false;
    for (size_t i = 0; i < names->count; i++)
        named |= names_road(crossing, &names->items[i], road, error);
    if (names->kind == CMB_VALUE_TABLE)
        return named;
    const char *name = cmb_value_text(names, error);
    for (size_t i = 0; i < crossing->arm_count && !cmb_failed(error); i++)
        if (strcmp(crossing->arms[i].road, name) == 0)
            return strcmp(road, name) == 0;
    return cmb_value_error(error, names, "no road named '%s' meets this junction", name);
}

static void add_light(scene *self, int32_t lane, size_t turn, size_t turns, double green)
{
    const cmb_lane *ruled = &self->map.lanes.items[lane];
    cmb_pose stand = cmb_pose_compose(lane_end(ruled, true), (cmb_pose){0, -ruled->points[0].width / 2, 0});
    cmb_scene_light light = {.signal = {(int64_t)self->light_count + 1, stand, CMB_SIGNAL_RED, lane}};
    light_take_turns(&light, turn, turns, green);
    CMB_PUSH(self->lights, self->light_count, light);
}

static void regulate(scene *self, const junction *crossing, const junction_arm *arm, cmb_error *error)
{
    const cmb_value *priority = cmb_table_get(crossing->source, "priority");
    const cmb_value *lights = cmb_table_list(crossing->source, "lights", 0, error);
    double green = cmb_table_number(crossing->source, "green", GREEN, 1, 1000, error);
    for (int32_t lane = arm->in.first; lane < arm->in.first + arm->in.count; lane++) {
        if (priority)
            self->map.lanes.items[lane].right_of_way =
                names_road(crossing, priority, arm->road, error) ? CMB_PRIORITY : CMB_YIELD;
        for (size_t turn = 0; turn < lights->count; turn++)
            if (names_road(crossing, &lights->items[turn], arm->road, error))
                add_light(self, lane, turn, lights->count < 2 ? 2 : lights->count, green);
    }
}

void junction_build(scene *self, const junction *crossing, cmb_error *error)
{
    if (crossing->arm_count < 2) {
        cmb_error_record(error, crossing->source->file, (size_t)crossing->source->line,
                         "a junction needs two ends of roads within its radius, and this has %zu",
                         crossing->arm_count);
        return;
    }
    const cmb_point *narrows =
        cmb_table_flag(crossing->source, "narrow", false, error) ? &crossing->centre : NULL;
    if (!narrows)
        pave_between_arms(self, crossing);
    for (size_t i = 0; i < crossing->arm_count; i++) {
        const junction_arm *arm = &crossing->arms[i];
        regulate(self, crossing, arm, error);
        for (size_t j = 0; j < crossing->arm_count; j++)
            if (i != j && arm->in.count && crossing->arms[j].out.count)
                connect_arms(self, arm->in, crossing->arms[j].out, narrows, crossing->arm_count == 2);
    }
}
