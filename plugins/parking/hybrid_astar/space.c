#include "space.h"
#include <camber/memory.h>

#define LONGEST_STRIDE 1.5 /* m, of any point of the body between two checks */

static void drop_obstacles(space *self)
{
    while (self->count)
        free(self->obstacles[--self->count].outline.points);
}

void space_reset(space *self, const cmb_vehicle *vehicle)
{
    drop_obstacles(self);
    self->behind = vehicle->rear_overhang;
    self->ahead = vehicle->wheelbase + vehicle->front_overhang;
    self->half_width = vehicle->width / 2;
}

void space_free(space *self)
{
    drop_obstacles(self);
    free(self->obstacles);
}

void space_add(space *self, cmb_polygon outline, cmb_pose origin)
{
    if (outline.count == 0)
        return;
    cmb_polygon local = {CMB_NEW(cmb_point, outline.count), outline.count};
    cmb_frame frame = cmb_frame_of(origin);
    for (size_t i = 0; i < outline.count; i++)
        local.points[i] = cmb_to_local(frame, outline.points[i]);
    cmb_bounds bounds = cmb_bounds_of(local.points, local.count);
    CMB_PUSH(self->obstacles, self->count,
             (space_obstacle){local, cmb_between(bounds.low, bounds.high, 0.5),
                              cmb_distance(bounds.low, bounds.high) / 2});
}

static double least(double a, double b)
{
    return a < b ? a : b;
}

/* Below, the body is the box of ±half around the origin, and distances are squared. */
static double point_to_box(cmb_point point, cmb_point half)
{
    double x = fabs(point.x) - half.x, y = fabs(point.y) - half.y;
    return (x > 0 ? x * x : 0) + (y > 0 ? y * y : 0);
}

static double edge_to_box(cmb_point a, cmb_point b, cmb_point half, double limit)
{
    cmb_point middle = cmb_between(a, b, 0.5), reach = cmb_scale(cmb_sub(b, a), 0.5);
    double bounds_apart = point_to_box(middle, cmb_add(half, cmb_xy(fabs(reach.x), fabs(reach.y))));
    if (bounds_apart >= limit)
        return limit;
    double side = cmb_cross(middle, reach);
    double across = fabs(side) - half.x * fabs(reach.y) - half.y * fabs(reach.x);
    if (across <= 0 && bounds_apart == 0)
        return 0;
    limit = least(limit, least(point_to_box(a, half), point_to_box(b, half)));

    /* The corner that faces the edge may be nearer to its inside than its ends are to the box. */
    cmb_point corner = {copysign(half.x, side * reach.y), copysign(half.y, -side * reach.x)};
    double squared = cmb_dot(reach, reach);
    bool faces = fabs(cmb_dot(cmb_sub(corner, middle), reach)) < squared;
    return across > 0 && faces ? least(limit, across * across / squared) : limit;
}

double space_clearance(const space *self, cmb_pose pose, double limit)
{
    cmb_point half = {(self->ahead + self->behind) / 2, self->half_width};
    cmb_frame body = cmb_frame_of(pose);
    body.origin = cmb_to_world(body, cmb_xy(half.x - self->behind, 0));
    double squared = limit * limit;
    for (const space_obstacle *obstacle = self->obstacles; obstacle < self->obstacles + self->count;
         obstacle++) {
        if (point_to_box(cmb_to_local(body, obstacle->centre), half) > cmb_square(obstacle->radius + limit))
            continue;
        cmb_polygon outline = obstacle->outline;
        cmb_point a = cmb_to_local(body, outline.points[outline.count - 1]);
        for (size_t i = 0; i < outline.count; i++) {
            cmb_point b = cmb_to_local(body, outline.points[i]);
            squared = edge_to_box(a, b, half, squared);
            a = b;
        }
    }
    return sqrt(squared);
}

double space_room(const space *self, cmb_pose pose, double limit)
{
    for (size_t i = 0; i < self->count; i++)
        if (cmb_polygon_contains(self->obstacles[i].outline, cmb_place(pose)))
            return 0;
    return space_clearance(self, pose, limit);
}

/* Conservative advancement: no point of the body moves further than the clearance allows. */
double space_travel(const space *self, cmb_pose pose, arc motion)
{
    double bend = fabs(motion.curvature), length = fabs(motion.length);
    double fastest = cmb_norm(cmb_xy(1 + bend * self->half_width, bend * fmax(self->ahead, self->behind)));
    for (double done = 0, next = 0;;) {
        double limit = least((length - next) * fastest, LONGEST_STRIDE) + 2 * self->margin;
        cmb_pose there = cmb_pose_along_arc(pose, motion.curvature, copysign(next, motion.length));
        double clearance = space_clearance(self, there, limit);
        if (clearance < self->margin && next > 0)
            return done;
        done = next;
        if (done == length || clearance - self->margin >= (length - done) * fastest)
            return length;
        next = least(done + fmax(clearance, self->margin) / fastest, length);
    }
}

bool space_lets_pass(const space *self, cmb_pose pose, const arc *arcs, size_t count)
{
    /* Most curves that are blocked are found out by a few samples. */
    cmb_pose end = pose;
    for (size_t i = 0; i < count; i++) {
        end = cmb_pose_along_arc(end, arcs[i].curvature, arcs[i].length / 2);
        if (space_clearance(self, end, 2 * self->margin) < self->margin)
            return false;
        end = cmb_pose_along_arc(end, arcs[i].curvature, arcs[i].length / 2);
    }
    for (size_t i = 0; i < count; i++) {
        if (space_travel(self, pose, arcs[i]) < fabs(arcs[i].length))
            return false;
        pose = cmb_pose_along_arc(pose, arcs[i].curvature, arcs[i].length);
    }
    return true;
}
