#include <camber/lanes.h>
#include <camber/memory.h>
#include <camber/text.h>

void cmb_lanes_clear(cmb_lane_builder *builder)
{
    builder->lanes->count = 0;
    builder->lanes->ego_lane = -1;
    builder->lanes->ego_offset = 0;
}

void cmb_lanes_release(cmb_lane_builder *builder)
{
    if (!builder->lanes)
        return;
    for (size_t i = 0; i < builder->made; i++) {
        free(builder->lanes->items[i].points);
        free(builder->lanes->items[i].successors);
    }
    free(builder->lanes->items);
}

cmb_lane *cmb_lanes_add(cmb_lane_builder *builder)
{
    cmb_lanes *lanes = builder->lanes;
    if (lanes->count == builder->made)
        CMB_PUSH(lanes->items, builder->made, (cmb_lane){0});
    cmb_lane *lane = &lanes->items[lanes->count++];
    *lane = (cmb_lane){.points = lane->points,
                       .successors = lane->successors,
                       .left = -1,
                       .right = -1,
                       .oncoming = -1,
                       .confidence = 1};
    return lane;
}

void cmb_lane_extend(cmb_lane *lane, cmb_point point, double width)
{
    CMB_PUSH(lane->points, lane->count, (cmb_lane_point){point.x, point.y, width});
}

void cmb_lane_link(cmb_lane *lane, size_t successor)
{
    for (size_t i = 0; i < lane->successor_count; i++)
        if (lane->successors[i] == (int32_t)successor)
            return;
    CMB_PUSH(lane->successors, lane->successor_count, (int32_t)successor);
}

cmb_point cmb_lane_tangent(const cmb_lane *lane, size_t index)
{
    cmb_point chord = cmb_sub(cmb_lane_xy(lane, index + 1 < lane->count ? index + 1 : index),
                              cmb_lane_xy(lane, index ? index - 1 : 0));
    double length = cmb_norm(chord);
    return length > 0 ? cmb_scale(chord, 1 / length) : cmb_xy(1, 0);
}

cmb_lane_foot cmb_lane_foot_of(const cmb_lane *lane, cmb_point point)
{
    double least = INFINITY, best_share = 0;
    size_t best = 0;
    for (size_t i = 0; i + 1 < lane->count; i++) {
        cmb_point chord = cmb_sub(cmb_lane_xy(lane, i + 1), cmb_lane_xy(lane, i)),
                  offset = cmb_sub(point, cmb_lane_xy(lane, i));
        if (cmb_dot(chord, chord) == 0)
            continue;
        double share = cmb_dot(offset, chord) / cmb_dot(chord, chord);
        cmb_point miss = cmb_sub(offset, cmb_scale(chord, cmb_clamp(share, 0, 1)));
        if (cmb_dot(miss, miss) < least) {
            least = cmb_dot(miss, miss);
            best = i;
            best_share = share;
        }
    }
    cmb_lane_foot found = {.distance = sqrt(least)};
    if (least == INFINITY)
        return found;
    cmb_point from = cmb_lane_xy(lane, best), to = cmb_lane_xy(lane, best + 1);
    found.beside = (best > 0 || best_share >= 0) && (best + 2 < lane->count || best_share <= 1);
    best_share = cmb_clamp(best_share, 0, 1);
    found.foot = cmb_between(from, to, best_share);
    found.direction = cmb_scale(cmb_sub(to, from), 1 / cmb_distance(from, to));
    found.offset = cmb_cross(found.direction, cmb_sub(point, from));
    found.width = cmb_mix(lane->points[best].width, lane->points[best + 1].width, best_share);
    return found;
}

int32_t cmb_lanes_locate(const cmb_lanes *lanes, cmb_pose pose, double reach, cmb_lane_foot *foot)
{
    int32_t nearest = -1;
    cmb_point heading = cmb_direction(pose.yaw);
    for (size_t i = 0; i < lanes->count; i++) {
        cmb_lane_foot found = cmb_lane_foot_of(&lanes->items[i], cmb_place(pose));
        if (found.distance < reach && cmb_dot(found.direction, heading) > 0.5) {
            reach = found.distance;
            nearest = (int32_t)i;
            *foot = found;
        }
    }
    return nearest;
}

static void focus_around(cmb_grid *focus, cmb_pose pose, double range)
{
    if (!(fabs(pose.x) + fabs(pose.y) < 2 * CMB_MAX_COORDINATE))
        return;
    int32_t west = cmb_tile_of(cmb_cell_of(pose.x - range, 1)),
            east = cmb_tile_of(cmb_cell_of(pose.x + range, 1));
    int32_t south = cmb_tile_of(cmb_cell_of(pose.y - range, 1)),
            north = cmb_tile_of(cmb_cell_of(pose.y + range, 1));
    for (int32_t row = south; row <= north; row++)
        for (int32_t column = west; column <= east; column++)
            cmb_grid_touch(focus, column, row);
}

uint64_t cmb_lanes_focus(cmb_grid *focus, const cmb_ego *ego, double range, const cmb_objects *objects)
{
    uint64_t before = focus->revision;
    if (ego)
        focus_around(focus, ego->pose, range);
    for (size_t i = 0; objects && i < objects->count; i++)
        if (cmb_is_motor_vehicle(&objects->items[i]))
            focus_around(focus, objects->items[i].pose, CMB_TILE_SIDE);
    return before;
}
