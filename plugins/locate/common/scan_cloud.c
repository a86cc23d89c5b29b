#include "scan_cloud.h"

#include <camber/memory.h>

enum { WALL_NEIGHBOURS = 2, LEAF_POINTS = 8 };
#define WALL_REACH 0.25       /* m: neighbours lie within this, */
#define WALL_REACH_GROWTH 0.1 /* and this share of the range */
#define WALL_THINNESS 0.2     /* a wall's spread across it, over that along it, at most */
#define WALL_ROUGHNESS 0.04   /* m, at most */

static cmb_point normal_at(const scan_cloud *cloud, size_t index)
{
    cmb_point centre = cloud->points[index].at, sum = {0};
    double reach = WALL_REACH + WALL_REACH_GROWTH * cmb_norm(centre), xx = 0, xy = 0, yy = 0, count = 0;
    for (size_t i = index > WALL_NEIGHBOURS ? index - WALL_NEIGHBOURS : 0;
         i <= index + WALL_NEIGHBOURS && i < cloud->count; i++) {
        cmb_point p = cmb_sub(cloud->points[i].at, centre);
        if (cmb_norm(p) <= reach)
            sum = cmb_add(sum, p), xx += p.x * p.x, xy += p.x * p.y, yy += p.y * p.y, count++;
    }
    xx -= sum.x * sum.x / count, xy -= sum.x * sum.y / count, yy -= sum.y * sum.y / count;
    double difference = hypot(xx - yy, 2 * xy), along = (xx + yy + difference) / 2,
           across = along - difference;
    if (count < 3 || across >= cmb_square(WALL_THINNESS) * along ||
        across > count * cmb_square(WALL_ROUGHNESS))
        return cmb_xy(0, 0);
    return cmb_direction((atan2(2 * xy, xx - yy) + CMB_PI) / 2);
}

void scan_cloud_take(scan_cloud *self, const cmb_scan *scan)
{
    self->count = 0;
    for (size_t ray = 0; ray < scan->count; ray++)
        if (scan_has_return(scan, ray))
            CMB_PUSH(self->points, self->count, (scan_point){.at = scan_end(scan, ray)});
    for (size_t i = 0; i < self->count; i++)
        self->points[i].normal = normal_at(self, i);
}

void scan_cloud_add(scan_cloud *self, const scan_cloud *seen, cmb_pose from)
{
    cmb_frame frame = cmb_frame_of(from), turn = {.forward = frame.forward};
    CMB_RESERVE(self->points, self->count + seen->count);
    for (size_t i = 0; i < seen->count; i++)
        self->points[self->count++] =
            (scan_point){cmb_to_world(frame, seen->points[i].at), cmb_to_world(turn, seen->points[i].normal)};
}

static double along(cmb_point point, bool upright)
{
    return upright ? point.y : point.x;
}

/* Hoare's selection. */
static void put_median(scan_point *points, ptrdiff_t count, bool upright)
{
    for (ptrdiff_t low = 0, high = count - 1, middle = count / 2; low < high;) {
        double pivot = along(points[middle].at, upright);
        ptrdiff_t i = low, k = high;
        while (i <= k) {
            while (along(points[i].at, upright) < pivot)
                i++;
            while (along(points[k].at, upright) > pivot)
                k--;
            if (i <= k) {
                scan_point kept = points[i];
                points[i++] = points[k];
                points[k--] = kept;
            }
        }
        low = k < middle ? i : low;
        high = middle < i ? k : high;
    }
}

static void build(scan_point *points, size_t count, bool upright)
{
    if (count <= LEAF_POINTS)
        return;
    put_median(points, (ptrdiff_t)count, upright);
    build(points, count / 2, !upright);
    build(points + count / 2 + 1, count - count / 2 - 1, !upright);
}

void scan_cloud_index(scan_cloud *self)
{
    build(self->points, self->count, false);
}

typedef struct {
    cmb_point to;
    double squared;
    const scan_point *found;
} search;

static inline void consider(search *self, const scan_point *point)
{
    cmb_point apart = cmb_sub(point->at, self->to);
    if (cmb_dot(apart, apart) < self->squared)
        self->squared = cmb_dot(apart, apart), self->found = point;
}

static void descend(search *self, const scan_point *points, size_t count, bool upright)
{
    for (; count > LEAF_POINTS; upright = !upright) {
        const scan_point *middle = points + count / 2;
        size_t below = count / 2, above = count - below - 1;
        double beyond = along(self->to, upright) - along(middle->at, upright);
        descend(self, beyond < 0 ? points : middle + 1, beyond < 0 ? below : above, !upright);
        if (beyond * beyond >= self->squared)
            return;
        consider(self, middle);
        points = beyond < 0 ? middle + 1 : points;
        count = beyond < 0 ? above : below;
    }
    for (size_t i = 0; i < count; i++)
        consider(self, &points[i]);
}

const scan_point *scan_cloud_nearest(const scan_cloud *indexed, cmb_point to, double radius)
{
    search self = {to, radius * radius, NULL};
    descend(&self, indexed->points, indexed->count, false);
    return self.found;
}
