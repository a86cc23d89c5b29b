#include <camber/geometry.h>

cmb_pose cmb_pose_compose(cmb_pose base, cmb_pose local)
{
    cmb_point place = cmb_to_world(cmb_frame_of(base), cmb_place(local));
    return (cmb_pose){place.x, place.y, cmb_wrap(base.yaw + local.yaw)};
}

cmb_pose cmb_pose_relative(cmb_pose base, cmb_pose world)
{
    cmb_point place = cmb_to_local(cmb_frame_of(base), cmb_place(world));
    return (cmb_pose){place.x, place.y, cmb_wrap(world.yaw - base.yaw)};
}

cmb_pose cmb_pose_along_arc(cmb_pose pose, double curvature, double distance)
{
    double half_turn = curvature * distance / 2;
    double chord = fabs(half_turn) < 1e-8 ? distance : distance * sin(half_turn) / half_turn;
    cmb_point step = cmb_scale(cmb_direction(pose.yaw + half_turn), chord);
    return (cmb_pose){pose.x + step.x, pose.y + step.y, cmb_wrap(pose.yaw + 2 * half_turn)};
}

void cmb_box_corners(cmb_pose pose, double behind, double ahead, double width, cmb_point corners[4])
{
    cmb_frame frame = cmb_frame_of(pose);
    corners[0] = cmb_to_world(frame, cmb_xy(-behind, -width / 2));
    corners[1] = cmb_to_world(frame, cmb_xy(ahead, -width / 2));
    corners[2] = cmb_to_world(frame, cmb_xy(ahead, width / 2));
    corners[3] = cmb_to_world(frame, cmb_xy(-behind, width / 2));
}

double cmb_segment_share(cmb_point a, cmb_point b, cmb_point point)
{
    cmb_point along = cmb_sub(b, a);
    double squared = cmb_dot(along, along);
    return squared > 0 ? cmb_clamp(cmb_dot(cmb_sub(point, a), along) / squared, 0, 1) : 0;
}

double cmb_segment_distance(cmb_point a, cmb_point b, cmb_point point)
{
    return cmb_distance(cmb_scale(cmb_sub(b, a), cmb_segment_share(a, b, point)), cmb_sub(point, a));
}

static bool straddles(cmb_point a, cmb_point b, cmb_point c, cmb_point d)
{
    cmb_point along = cmb_sub(b, a);
    return cmb_cross(along, cmb_sub(c, a)) * cmb_cross(along, cmb_sub(d, a)) <= 0;
}

static bool ranges_meet(double a, double b, double c, double d)
{
    return (a < b ? a : b) <= (c < d ? d : c) && (c < d ? c : d) <= (a < b ? b : a);
}

bool cmb_segments_meet(cmb_point a, cmb_point b, cmb_point c, cmb_point d)
{
    return ranges_meet(a.x, b.x, c.x, d.x) && ranges_meet(a.y, b.y, c.y, d.y) && straddles(a, b, c, d) &&
           straddles(c, d, a, b);
}

cmb_bounds cmb_bounds_with(cmb_bounds bounds, cmb_point point)
{
    return (cmb_bounds){{fmin(bounds.low.x, point.x), fmin(bounds.low.y, point.y)},
                        {fmax(bounds.high.x, point.x), fmax(bounds.high.y, point.y)}};
}

cmb_bounds cmb_bounds_of(const cmb_point *points, size_t count)
{
    cmb_bounds bounds = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < count; i++)
        bounds = cmb_bounds_with(bounds, points[i]);
    return bounds;
}

double cmb_polygon_area(cmb_polygon polygon)
{
    const cmb_point *points = polygon.points;
    double twice = 0;
    for (size_t i = 2; i < polygon.count; i++)
        twice += cmb_cross(cmb_sub(points[i - 1], points[0]), cmb_sub(points[i], points[0]));
    return twice / 2;
}

bool cmb_polygon_contains(cmb_polygon polygon, cmb_point point)
{
    bool inside = false;
    for (size_t i = 0, last = polygon.count - 1; i < polygon.count; last = i++) {
        cmb_point a = cmb_sub(polygon.points[last], point), b = cmb_sub(polygon.points[i], point);
        if ((a.y > 0) != (b.y > 0) && (cmb_cross(a, b) > 0) == (b.y > 0))
            inside = !inside;
    }
    return inside;
}

bool cmb_polygons_meet(cmb_polygon a, cmb_polygon b)
{
    if (!a.count || !b.count)
        return false;
    for (size_t i = 0, before_i = a.count - 1; i < a.count; before_i = i++)
        for (size_t j = 0, before_j = b.count - 1; j < b.count; before_j = j++)
            if (cmb_segments_meet(a.points[before_i], a.points[i], b.points[before_j], b.points[j]))
                return true;
    return cmb_polygon_contains(a, b.points[0]) || cmb_polygon_contains(b, a.points[0]);
}

double cmb_outline_distance(cmb_polygon polygon, cmb_point point)
{
    double nearest = INFINITY;
    for (size_t i = 0, last = polygon.count - 1; i < polygon.count; last = i++)
        nearest = fmin(nearest, cmb_segment_distance(polygon.points[last], polygon.points[i], point));
    return nearest;
}

double cmb_polygons_distance(cmb_polygon a, cmb_polygon b)
{
    if (cmb_polygons_meet(a, b))
        return 0;
    double nearest = INFINITY;
    for (size_t i = 0; i < a.count; i++)
        nearest = fmin(nearest, cmb_outline_distance(b, a.points[i]));
    for (size_t i = 0; i < b.count; i++)
        nearest = fmin(nearest, cmb_outline_distance(a, b.points[i]));
    return nearest;
}

double cmb_ray_distance(cmb_point origin, cmb_point direction, cmb_polygon polygon)
{
    double nearest = INFINITY;
    for (size_t i = 0, last = polygon.count - 1; i < polygon.count; last = i++) {
        cmb_point a = cmb_sub(polygon.points[last], origin), b = cmb_sub(polygon.points[i], origin);
        double a_left = cmb_cross(direction, a), b_left = cmb_cross(direction, b);
        if (a_left * b_left > 0 || a_left == b_left)
            continue;
        double distance = cmb_cross(a, b) / (b_left - a_left);
        if (distance >= 0 && distance < nearest)
            nearest = distance;
    }
    return nearest;
}
