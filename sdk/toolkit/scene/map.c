#include <camber/map.h>
#include <camber/memory.h>

enum { PIECE_POINTS = 12, CIRCLE_CORNERS = 24 };

cmb_polygon cmb_polygon_of(const cmb_point *points, size_t count)
{
    cmb_polygon polygon = {CMB_NEW(cmb_point, count), count};
    if (count)
        memcpy(polygon.points, points, count * sizeof *points);
    return polygon;
}

cmb_polygon cmb_polygon_around(cmb_point centre, double radius)
{
    cmb_point corners[CIRCLE_CORNERS];
    for (size_t i = 0; i < CIRCLE_CORNERS; i++)
        corners[i] = cmb_add(centre, cmb_scale(cmb_direction(2 * CMB_PI * i / CIRCLE_CORNERS), radius));
    return cmb_polygon_of(corners, CIRCLE_CORNERS);
}

cmb_lane *cmb_map_add_lane(cmb_map *map)
{
    cmb_lanes *lanes = &map->lanes;
    CMB_PUSH(lanes->items, lanes->count,
             (cmb_lane){.left = -1, .right = -1, .oncoming = -1, .confidence = 1});
    return &lanes->items[lanes->count - 1];
}

void cmb_map_pave(cmb_map *map, const cmb_point *left, const cmb_point *right, size_t count)
{
    for (size_t first = 0; first + 1 < count; first += PIECE_POINTS - 1) {
        size_t taken = count - first < PIECE_POINTS ? count - first : PIECE_POINTS;
        cmb_point outline[2 * PIECE_POINTS];
        for (size_t i = 0; i < taken; i++) {
            outline[i] = right[first + i];
            outline[2 * taken - 1 - i] = left[first + i];
        }
        CMB_PUSH(map->areas, map->area_count, cmb_polygon_of(outline, 2 * taken));
    }
}

void cmb_map_pave_lane(cmb_map *map, const cmb_lane *lane)
{
    cmb_point *left = CMB_NEW(cmb_point, lane->count), *right = CMB_NEW(cmb_point, lane->count);
    for (size_t i = 0; i < lane->count; i++) {
        const cmb_lane_point *at = &lane->points[i], *before = at - (i > 0),
                             *after = at + (i + 1 < lane->count);
        cmb_frame frame =
            cmb_frame_of((cmb_pose){at->x, at->y, atan2(after->y - before->y, after->x - before->x)});
        left[i] = cmb_to_world(frame, cmb_xy(0, at->width / 2));
        right[i] = cmb_to_world(frame, cmb_xy(0, -at->width / 2));
    }
    cmb_map_pave(map, left, right, lane->count);
    free(left);
    free(right);
}

/* A cubic Bezier curve whose handles make it a circle's arc where that fits. */
void cmb_lane_bend(cmb_lane *lane, cmb_pose from, cmb_pose to, double width)
{
    cmb_point a = cmb_place(from), d = cmb_place(to);
    double chord = cmb_distance(a, d),
           handle = chord / (3 * cmb_square(cos(cmb_wrap(to.yaw - from.yaw) / 4)));
    cmb_point b = cmb_add(a, cmb_scale(cmb_direction(from.yaw), handle));
    cmb_point c = cmb_sub(d, cmb_scale(cmb_direction(to.yaw), handle));
    int pieces = (int)ceil(chord) + 2;
    for (int i = 0; i < pieces; i++) {
        double u = (double)i / pieces;
        cmb_point middle = cmb_between(b, c, u);
        cmb_lane_extend(lane,
                        cmb_between(cmb_between(cmb_between(a, b, u), middle, u),
                                    cmb_between(middle, cmb_between(c, d, u), u), u),
                        width);
    }
}
