#include "bodies.h"

#include "../common/picture/groups.h"
#include "../common/picture/median.h"

#include <camber/memory.h>

static const double NEIGHBOURHOOD = 0.9;   /* m between points of one body */
static const double LIKE_VELOCITY = 1;     /* m/s */
static const double LIKE_SHARE = 0.2;      /* of the speed, besides */
static const double DEPTH_SLACK = 2.5;     /* depth noises, besides, along the line of sight */
static const double VELOCITY_SLACK = 5;    /* m/s for each metre of depth noise, likewise */
static const double LEAST_DEVIATION = 0.3; /* m, of a box's centre */
static const double OUTER_SHARE = 0.05;    /* of the points, that may lie beyond a body's side */
static const double HALF_SURE_POINTS = 2;  /* a body of n points has the probability n / (n + this) */

static const double MOST_STANDING = 3; /* static points within a body's outline, for each of its own */

/* A body takes the first class that is large and fast enough for it. */
static const struct {
    int32_t category;
    double length, width, most_speed;
} CLASSES[] = {{CMB_PEDESTRIAN, 0.8, 0.7, 2.5},
               {CMB_BICYCLE, 1.8, 0.7, 9},
               {CMB_CAR, 4.3, 1.8, INFINITY},
               {CMB_TRUCK, 9, 2.5, INFINITY}};
static const double OVERSIZE = 1.3; /* by which it may look wider than its class */

static cmb_point flat(cmb_vector it)
{
    return cmb_xy(it.x, it.y);
}

static cmb_point sight_of(const mobile_point *point)
{
    cmb_point away = cmb_sub(flat(point->place), flat(point->camera));
    return cmb_scale(away, 1 / cmb_norm(away));
}

static bool is_within(cmb_point apart, cmb_point sight, double reach, double slack)
{
    return fabs(cmb_cross(sight, apart)) < reach && fabs(cmb_dot(sight, apart)) < reach + slack;
}

static bool are_alike(const mobile_point *a, const mobile_point *b, cmb_point sight)
{
    double noise = (a->depth_noise + b->depth_noise) / 2;
    return is_within(cmb_sub(flat(a->place), flat(b->place)), sight, NEIGHBOURHOOD, DEPTH_SLACK * noise) &&
           is_within(cmb_sub(flat(a->velocity), flat(b->velocity)), sight,
                     LIKE_VELOCITY + LIKE_SHARE * cmb_norm(flat(a->velocity)), VELOCITY_SLACK * noise);
}

/* A quantile of a body's places or velocities along an axis. */
static double body_quantile(const bodies *self, size_t root, bool of_velocity, cmb_vector axis, double share)
{
    size_t count = 0;
    for (size_t i = root; i < self->count; i++)
        if (self->parents[i] == root)
            self->values[count++] =
                cmb_dot3(axis, of_velocity ? self->points[i].velocity : self->points[i].place);
    return quantile_of(self->values, count, share);
}

/* The points lie on the near faces, so the centre is half the class's depth behind them. */
static cmb_detection box_of(const bodies *self, size_t root)
{
    cmb_point sight = sight_of(&self->points[root]);
    const cmb_vector away = {sight.x, sight.y, 0}, aside = {-sight.y, sight.x, 0};
    double left = body_quantile(self, root, false, aside, 1 - OUTER_SHARE),
           right = body_quantile(self, root, false, aside, OUTER_SHARE);
    cmb_point velocity = {body_quantile(self, root, true, away, 0.5),
                          body_quantile(self, root, true, aside, 0.5)};
    double turn = atan2(velocity.y, velocity.x), along = fabs(cos(turn)), across = fabs(sin(turn));
    size_t kind = 0;
    while (kind + 1 < CMB_COUNT(CLASSES) &&
           (cmb_norm(velocity) > CLASSES[kind].most_speed ||
            left - right > OVERSIZE * (CLASSES[kind].length * across + CLASSES[kind].width * along)))
        kind++;
    double length = CLASSES[kind].length, width = CLASSES[kind].width, points = (double)self->sizes[root];
    double behind = fmin(length / along, width / across) / 2;
    cmb_pose centre = {body_quantile(self, root, false, away, 0.5) + behind, (left + right) / 2, turn};
    return (cmb_detection){CLASSES[kind].category,
                           cmb_pose_compose((cmb_pose){.yaw = atan2(sight.y, sight.x)}, centre),
                           length,
                           width,
                           .score = points / (points + HALF_SURE_POINTS),
                           .deviation = hypot(LEAST_DEVIATION, self->points[root].depth_noise),
                           .knows_front = true};
}

static bool is_outnumbered(const bodies *self, size_t root)
{
    const cmb_feature *first = self->points[root].seen.items;
    cmb_bounds outline = cmb_bounds_of(NULL, 0);
    for (size_t i = root; i < self->count; i++) {
        const cmb_feature *it = self->points[i].seen.items;
        if (self->parents[i] == root && it->lens == first->lens)
            outline = cmb_bounds_with(outline, cmb_xy(it->u, it->v));
    }
    double within = 0;
    for (const cmb_feature *it = self->standing; it < self->standing + self->standing_count; it++)
        within += it->lens == first->lens &&
                  cmb_bounds_near(outline, (cmb_bounds){{it->u, it->v}, {it->u, it->v}}, 0);
    return within > MOST_STANDING * (double)self->sizes[root];
}

bool is_on_body(const bodies *self, size_t index)
{
    return self->sizes[self->parents[index]] >= (size_t)self->least_points;
}

void find_bodies(bodies *self, cmb_detections *boxes)
{
    CMB_RESERVE(self->parents, self->count);
    CMB_RESERVE(self->values, self->count);
    CMB_RESERVE_ZEROED(self->sizes, self->count);
    for (size_t i = 0; i < self->count; i++) {
        cmb_point sight = sight_of(&self->points[i]);
        self->parents[i] = i;
        for (size_t k = 0; k < i; k++)
            if (are_alike(&self->points[i], &self->points[k], sight))
                unite(self->parents, i, k);
    }
    for (size_t i = 0; i < self->count; i++)
        self->sizes[self->parents[i] = root_of(self->parents, i)]++;
    for (size_t i = 0; i < self->count; i++) {
        if (self->parents[i] != i || !is_on_body(self, i))
            continue;
        if (is_outnumbered(self, i))
            self->sizes[i] = 0;
        else
            CMB_PUSH(boxes->items, boxes->count, box_of(self, i));
    }
}

void bodies_free(bodies *self)
{
    free(self->points);
    free(self->standing);
    free(self->parents);
    free(self->sizes);
    free(self->values);
}
