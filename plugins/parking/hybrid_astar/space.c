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

static cmb_body box_around(cmb_polygon outline)
{
    cmb_frame frame = {{0, 0}, {1, 0}};
    double longest = 0;
    for (size_t i = 0; i < outline.count; i++) {
        cmb_point edge = cmb_sub(outline.points[(i + 1) % outline.count], outline.points[i]);
        if (cmb_norm(edge) > longest) {
            longest = cmb_norm(edge);
            frame.forward = cmb_scale(edge, 1 / longest);
        }
    }
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    for (size_t i = 0; i < outline.count; i++)
        bounds = cmb_bounds_with(bounds, cmb_to_local(frame, outline.points[i]));
    frame.origin = cmb_to_world(frame, cmb_between(bounds.low, bounds.high, 0.5));
    return (cmb_body){frame, cmb_scale(cmb_sub(bounds.high, bounds.low), 0.5)};
}

void space_add(space *self, cmb_polygon outline, cmb_pose origin)
{
    if (outline.count == 0)
        return;
    cmb_polygon local = {CMB_NEW(cmb_point, outline.count), outline.count};
    cmb_frame frame = cmb_frame_of(origin);
    for (size_t i = 0; i < outline.count; i++)
        local.points[i] = cmb_to_local(frame, outline.points[i]);
    cmb_body box = box_around(local);
    CMB_PUSH(self->obstacles, self->count, (space_obstacle){local, box, cmb_norm(box.half)});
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

static cmb_body body_at(const space *self, cmb_pose pose)
{
    cmb_body body = {cmb_frame_of(pose), {(self->ahead + self->behind) / 2, self->half_width}};
    body.frame.origin = cmb_to_world(body.frame, cmb_xy(body.half.x - self->behind, 0));
    return body;
}

/* The distance to an outline, or `limit` if that is less. Most are ruled out by their circle or their box. */
static inline double distance_to(const space_obstacle *obstacle, const cmb_body *body, double limit)
{
    cmb_point centre = cmb_to_local(body->frame, obstacle->box.frame.origin);
    if (point_to_box(centre, body->half) > cmb_square(obstacle->radius + limit) ||
        cmb_body_gap(body, &obstacle->box) >= limit)
        return limit;
    cmb_polygon outline = obstacle->outline;
    cmb_point a = cmb_to_local(body->frame, outline.points[outline.count - 1]);
    double squared = limit * limit;
    for (size_t i = 0; i < outline.count && squared > 0; i++) {
        cmb_point b = cmb_to_local(body->frame, outline.points[i]);
        squared = edge_to_box(a, b, body->half, squared);
        a = b;
    }
    return squared < limit * limit ? sqrt(squared) : limit;
}

double space_clearance(const space *self, cmb_pose pose, double limit)
{
    cmb_body body = body_at(self, pose);
    for (size_t i = 0; i < self->count && limit > 0; i++)
        limit = distance_to(&self->obstacles[i], &body, limit);
    return limit;
}

double space_room(const space *self, cmb_pose pose, double limit)
{
    for (size_t i = 0; i < self->count; i++)
        if (cmb_polygon_contains(self->obstacles[i].outline, cmb_place(pose)))
            return 0;
    return space_clearance(self, pose, limit);
}

static double fastest_point(const space *self, double curvature)
{
    double bend = fabs(curvature), longest = self->ahead > self->behind ? self->ahead : self->behind;
    return cmb_norm(cmb_xy(1 + bend * self->half_width, bend * longest));
}

void space_near(const space *self, cmb_pose pose, arc motion, space *near)
{
    cmb_body body = body_at(self, pose);
    double reach = fabs(motion.length) * fastest_point(self, motion.curvature) + 2 * self->margin;
    space_obstacle *kept = CMB_RESERVE(near->obstacles, self->count);
    *near = (space){kept, 0, self->behind, self->ahead, self->half_width, self->margin};
    for (const space_obstacle *obstacle = self->obstacles; obstacle < self->obstacles + self->count;
         obstacle++)
        if (distance_to(obstacle, &body, reach) < reach)
            kept[near->count++] = *obstacle;
}

/* Conservative advancement: no point of the body moves further than the clearance allows. */
double space_travel(const space *self, cmb_pose pose, arc motion)
{
    double length = fabs(motion.length), fastest = fastest_point(self, motion.curvature);
    if (!self->count)
        return length;
    for (double done = 0, next = 0;;) {
        double limit = least((length - next) * fastest, LONGEST_STRIDE) + 2 * self->margin;
        cmb_pose there =
            next == 0 ? pose : cmb_pose_along_arc(pose, motion.curvature, copysign(next, motion.length));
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
