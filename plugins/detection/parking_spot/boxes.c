#include "boxes.h"
#include <camber/memory.h>

#define FEWEST_ECHOES 6
#define RANSAC_TRIALS 24
#define BAND 3.0 /* standard deviations of the noise, within which an echo is on a face */

typedef struct {
    const echo *echoes;
    size_t count;
    const cmb_scan *scan;
    double noise;
} cluster;

/* The echoes of one face of a box. */
typedef struct {
    double count;
    cmb_point mean;
    double xx, xy, yy; /* scatter about the mean */
    const echo *first, *last;
} face;

static cmb_point quarter_turned(cmb_point a)
{
    return cmb_xy(-a.y, a.x);
}

static cmb_point ray_direction(const cmb_scan *scan, size_t ray)
{
    return cmb_direction(scan->first_angle + (double)ray * scan->angle_step);
}

/* The line with the most echoes, as a point and the normal that faces the sensor. */
static cmb_frame ransac_line(const cluster *group, cmb_random *random)
{
    cmb_frame best = {group->echoes[0].place, cmb_scale(group->echoes[0].direction, -1)};
    double most = 0, band = BAND * group->noise;
    for (int trial = 0; trial < RANSAC_TRIALS; trial++) {
        size_t one = cmb_random_below(random, group->count),
               apart = 1 + cmb_random_below(random, group->count / 2);
        cmb_point a = group->echoes[one].place,
                  along = cmb_sub(group->echoes[(one + apart) % group->count].place, a);
        cmb_point normal = cmb_scale(quarter_turned(along), 1 / fmax(cmb_norm(along), 1e-9));
        double support = 0;
        for (size_t i = 0; i < group->count; i++) {
            double miss = cmb_square(cmb_dot(normal, cmb_sub(group->echoes[i].place, a)) / band);
            support += miss < 1 ? 1 - miss : 0;
        }
        if (support > most) {
            most = support;
            best = (cmb_frame){a, cmb_scale(normal, cmb_dot(normal, a) > 0 ? -1 : 1)};
        }
    }
    return best;
}

static void face_add(face *self, const echo *point)
{
    cmb_point before = cmb_sub(point->place, self->mean);
    self->mean = cmb_add(self->mean, cmb_scale(before, 1 / ++self->count));
    cmb_point after = cmb_sub(point->place, self->mean);
    self->xx += before.x * after.x;
    self->xy += before.x * after.y;
    self->yy += before.y * after.y;
    self->first = self->first ? self->first : point;
    self->last = point;
}

/* A box shows one face, or two at a right angle. The second is what lies behind the first's line. */
static void split_faces(const cluster *group, cmb_frame line, face faces[2])
{
    double band = BAND * group->noise;
    face behind = {0};
    for (const echo *point = group->echoes; point < group->echoes + group->count; point++)
        if (cmb_to_local(line, point->place).x < -2 * band)
            face_add(&behind, point);
    double corner = behind.count >= 2 ? cmb_to_local(line, behind.mean).y : INFINITY;
    faces[0] = faces[1] = (face){0};
    for (const echo *point = group->echoes; point < group->echoes + group->count; point++) {
        cmb_point local = cmb_to_local(line, point->place);
        double misses[2] = {fabs(local.x), fabs(local.y - corner)};
        int nearer = misses[1] < misses[0];
        if (misses[nearer] < band)
            face_add(&faces[nearer], point);
    }
}

/* Total least squares for the first face's normal, with the second face held square to it. */
static cmb_point fit_normal(const face faces[2], cmb_point guess, double *leverage)
{
    double difference = faces[0].xx - faces[0].yy - faces[1].xx + faces[1].yy;
    double product = 2 * (faces[0].xy - faces[1].xy);
    cmb_point normal = quarter_turned(cmb_direction(atan2(product, difference) / 2));
    *leverage = hypot(difference, product);
    return cmb_scale(normal, cmb_dot(normal, guess) < 0 ? -1 : 1);
}

/* A face ends between its last ray and the next, if the next passes where the face would go on. */
static void measure_end(const cluster *group, const face *seen, cmb_point normal, int step, box *shape)
{
    const cmb_scan *scan = group->scan;
    const echo *end = step > 0 ? seen->last : seen->first;
    size_t ray = (end->ray + (step > 0 ? 1 : scan->count - 1)) % scan->count;
    cmb_point next = ray_direction(scan, ray);
    double offset = cmb_dot(normal, seen->mean), reach = offset / cmb_dot(normal, next);
    if (cmb_dot(next, end->direction) < cos(1.5 * scan->angle_step) || !(reach > 0) ||
        scan->ranges[ray] < reach + 2 * BAND * group->noise)
        return;
    cmb_point inside = cmb_scale(end->direction, offset / cmb_dot(normal, end->direction));
    cmb_point outside = cmb_scale(next, reach), point = cmb_between(inside, outside, 0.5);
    int quarter = (int)lround(cmb_wrap(cmb_bearing(inside, outside) - shape->yaw) / (CMB_PI / 2)) & 3;
    double variance = cmb_square(cmb_distance(inside, outside)) / 12 + cmb_square(group->noise) / 4;
    double found = cmb_dot(cmb_direction(shape->yaw + quarter * CMB_PI / 2), point);
    box_side *side = &shape->sides[quarter];
    if (variance < side->variance && found > side->offset - 2 * BAND * group->noise)
        *side = (box_side){found, variance, point};
}

static box box_of(const cluster *group, const face faces[2], cmb_point normal, double leverage)
{
    double variance = cmb_square(group->noise);
    box shape = {.yaw = atan2(normal.y, normal.x), .yaw_variance = variance / fmax(leverage, 1e-9)};
    cmb_point outward = normal;
    for (box_side *side = shape.sides; side < shape.sides + 4; side++, outward = quarter_turned(outward)) {
        *side = (box_side){-INFINITY, INFINITY, {0, 0}};
        for (const echo *point = group->echoes; point < group->echoes + group->count; point++)
            if (cmb_dot(outward, point->place) > side->offset)
                *side = (box_side){cmb_dot(outward, point->place), INFINITY, point->place};
    }
    int second = cmb_dot(quarter_turned(normal), faces[1].mean) < 0 ? 1 : 3;
    for (int i = 0; i < 2; i++) {
        const face *seen = &faces[i];
        int quarter = i ? second : 0;
        outward = cmb_direction(shape.yaw + quarter * CMB_PI / 2);
        double offset = cmb_dot(outward, seen->mean);
        if (seen->count < 3 || offset < shape.sides[quarter].offset - 2 * BAND * group->noise)
            continue;
        shape.sides[quarter] = (box_side){offset, variance / seen->count, seen->mean};
        measure_end(group, seen, outward, -1, &shape);
        measure_end(group, seen, outward, 1, &shape);
    }
    return shape;
}

static box fit_box(const cluster *group, cmb_random *random)
{
    cmb_frame line = ransac_line(group, random);
    face faces[2];
    double leverage = 0;
    for (int round = 0; round < 2; round++) {
        split_faces(group, line, faces);
        if (faces[0].count >= 2)
            line = (cmb_frame){faces[0].mean, fit_normal(faces, line.forward, &leverage)};
    }
    return box_of(group, faces, line.forward, leverage);
}

static bool is_echo(const box_finder *self, const cmb_scan *scan, size_t ray)
{
    return scan->ranges[ray] > 0 && scan->ranges[ray] < fmin(self->range, scan->max_range);
}

/* A full sweep starts at a break, so that no cluster is cut in two. */
static size_t first_ray(const box_finder *self, const cmb_scan *scan)
{
    for (size_t ray = 0; ray < scan->count; ray++) {
        size_t before = (ray ? ray : scan->count) - 1;
        if (!is_echo(self, scan, before) ||
            fabsf(scan->ranges[ray] - scan->ranges[before]) > self->cluster_gap)
            return ray;
    }
    return 0;
}

void boxes_find(box_finder *self, const cmb_scan *scan, cmb_random *random)
{
    self->echo_count = self->count = 0;
    for (size_t i = 0, start = first_ray(self, scan); i < scan->count; i++) {
        size_t ray = (start + i) % scan->count;
        if (!is_echo(self, scan, ray))
            continue;
        cmb_point direction = ray_direction(scan, ray);
        CMB_PUSH(self->echoes, self->echo_count,
                 (echo){cmb_scale(direction, scan->ranges[ray]), direction, ray});
    }
    for (size_t first = 0, end = 1; end <= self->echo_count; end++) {
        if (end < self->echo_count &&
            cmb_distance(self->echoes[end - 1].place, self->echoes[end].place) <= self->cluster_gap)
            continue;
        cluster group = {self->echoes + first, end - first, scan, self->noise};
        if (group.count >= FEWEST_ECHOES)
            CMB_PUSH(self->boxes, self->count, fit_box(&group, random));
        first = end;
    }
}

void box_corners(const box *shape, cmb_point corners[4])
{
    cmb_frame frame = cmb_frame_of((cmb_pose){0, 0, shape->yaw});
    const box_side *sides = shape->sides;
    for (int i = 0; i < 4; i++)
        corners[i] = cmb_to_world(frame, cmb_xy(i < 2 ? sides[0].offset : -sides[2].offset,
                                                i == 1 || i == 2 ? sides[1].offset : -sides[3].offset));
}
