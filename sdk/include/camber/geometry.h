/* Points, poses and polygons in the plane. */
#ifndef CAMBER_GEOMETRY_H
#define CAMBER_GEOMETRY_H

#include <camber/msg/geometry.h>
#include <math.h>

CMB_BEGIN_DECLS

#define CMB_PI 3.14159265358979323846
#define CMB_DEGREE (CMB_PI / 180)

static inline double cmb_clamp(double value, double low, double high)
{
    return value < low ? low : value > high ? high : value;
}

static inline double cmb_square(double value)
{
    return value * value;
}

static inline double cmb_mix(double from, double to, double share)
{
    return from + (to - from) * share;
}

/* Into [-pi, pi]. */
static inline double cmb_wrap(double angle)
{
    return fabs(angle) <= CMB_PI ? angle : remainder(angle, 2 * CMB_PI);
}

static inline cmb_point cmb_xy(double x, double y)
{
    cmb_point point = {x, y};
    return point;
}

static inline cmb_point cmb_place(cmb_pose pose)
{
    return cmb_xy(pose.x, pose.y);
}

static inline cmb_point cmb_direction(double yaw)
{
    return cmb_xy(cos(yaw), sin(yaw));
}

static inline cmb_point cmb_add(cmb_point a, cmb_point b)
{
    return cmb_xy(a.x + b.x, a.y + b.y);
}

static inline cmb_point cmb_sub(cmb_point a, cmb_point b)
{
    return cmb_xy(a.x - b.x, a.y - b.y);
}

static inline cmb_point cmb_scale(cmb_point a, double factor)
{
    return cmb_xy(a.x * factor, a.y * factor);
}

static inline cmb_point cmb_between(cmb_point a, cmb_point b, double share)
{
    return cmb_xy(cmb_mix(a.x, b.x, share), cmb_mix(a.y, b.y, share));
}

static inline double cmb_dot(cmb_point a, cmb_point b)
{
    return a.x * b.x + a.y * b.y;
}

/* Positive when b points to the left of a. */
static inline double cmb_cross(cmb_point a, cmb_point b)
{
    return a.x * b.y - a.y * b.x;
}

static inline double cmb_norm(cmb_point a)
{
    return sqrt(cmb_dot(a, a));
}

static inline double cmb_distance(cmb_point a, cmb_point b)
{
    return cmb_norm(cmb_sub(a, b));
}

static inline double cmb_bearing(cmb_point from, cmb_point to)
{
    return atan2(to.y - from.y, to.x - from.x);
}

/* A pose with its sine and cosine worked out, for many transforms. */
typedef struct {
    cmb_point origin, forward;
} cmb_frame;

static inline cmb_frame cmb_frame_of(cmb_pose pose)
{
    cmb_frame frame = {cmb_place(pose), cmb_direction(pose.yaw)};
    return frame;
}

static inline cmb_point cmb_to_world(cmb_frame frame, cmb_point local)
{
    return cmb_xy(frame.origin.x + (frame.forward.x * local.x - frame.forward.y * local.y),
                  frame.origin.y + (frame.forward.y * local.x + frame.forward.x * local.y));
}

static inline cmb_point cmb_to_local(cmb_frame frame, cmb_point world)
{
    cmb_point offset = cmb_sub(world, frame.origin);
    return cmb_xy(cmb_dot(frame.forward, offset), cmb_cross(frame.forward, offset));
}

/* `local`, given in the frame of `base`, in the frame that `base` is given in; and the inverse. */
cmb_pose cmb_pose_compose(cmb_pose base, cmb_pose local);
cmb_pose cmb_pose_relative(cmb_pose base, cmb_pose world);

/* The pose after a signed distance on an arc; exact for any curvature. */
cmb_pose cmb_pose_along_arc(cmb_pose pose, double curvature, double distance);

/* The corners, counter-clockwise, of a box that reaches `behind` and `ahead` of a pose. */
void cmb_box_corners(cmb_pose pose, double behind, double ahead, double width, cmb_point corners[4]);

/* How far from a to b, 0 to 1, the segment comes nearest to the point. */
double cmb_segment_share(cmb_point a, cmb_point b, cmb_point point);
double cmb_segment_distance(cmb_point a, cmb_point b, cmb_point point);
bool cmb_segments_meet(cmb_point a, cmb_point b, cmb_point c, cmb_point d);

typedef struct {
    cmb_point low, high;
} cmb_bounds;

/* Of no points, bounds that hold nothing. */
cmb_bounds cmb_bounds_of(const cmb_point *points, size_t count);
cmb_bounds cmb_bounds_with(cmb_bounds bounds, cmb_point point);

static inline bool cmb_bounds_near(cmb_bounds a, cmb_bounds b, double margin)
{
    return a.low.x <= b.high.x + margin && b.low.x <= a.high.x + margin && a.low.y <= b.high.y + margin &&
           b.low.y <= a.high.y + margin;
}

/* Polygons may be concave. The area is positive for corners that run counter-clockwise. */
double cmb_polygon_area(cmb_polygon polygon);
bool cmb_polygon_contains(cmb_polygon polygon, cmb_point point);
bool cmb_polygons_meet(cmb_polygon a, cmb_polygon b);

/* From the outline, inside or out. */
double cmb_outline_distance(cmb_polygon polygon, cmb_point point);

/* 0 where they meet. */
double cmb_polygons_distance(cmb_polygon a, cmb_polygon b);

/* How far a ray with a unit direction runs until it meets the outline; INFINITY if it never does. */
double cmb_ray_distance(cmb_point origin, cmb_point direction, cmb_polygon polygon);

CMB_END_DECLS

#endif
