/* The points of flat scans, with the walls that they lie on. */
#ifndef SCAN_CLOUD_H
#define SCAN_CLOUD_H

#include <camber/geometry.h>
#include <camber/msg/sensors.h>

typedef struct {
    cmb_point at, normal; /* the normal is 0 where there is no wall, as on a post or a bush */
} scan_point;

/* Start it zeroed, set `count` to 0 to reuse it, and free its points. */
typedef struct {
    scan_point *points;
    size_t count;
} scan_cloud;

/* Whether a ray met something; and where it ends, in the vehicle's frame. */
static inline bool scan_has_return(const cmb_scan *scan, size_t ray)
{
    return scan->ranges[ray] > 0 && scan->ranges[ray] < (float)scan->max_range;
}

static inline cmb_point scan_end(const cmb_scan *scan, size_t ray)
{
    double angle = scan->mount.yaw + scan->first_angle + (double)ray * scan->angle_step;
    return cmb_add(cmb_place(scan->mount), cmb_scale(cmb_direction(angle), scan->ranges[ray]));
}

/* Replaces the cloud by a scan's returns. */
void scan_cloud_take(scan_cloud *self, const cmb_scan *scan);

/* Appends a cloud that was seen from a pose. */
void scan_cloud_add(scan_cloud *self, const scan_cloud *seen, cmb_pose from);

/* Orders the points as a k-d tree, in which the nearest within a radius is found; NULL if there is none. */
void scan_cloud_index(scan_cloud *self);
const scan_point *scan_cloud_nearest(const scan_cloud *indexed, cmb_point to, double radius);

#endif
