/* Garcia et al. (2017), equations (1) to (3). */
#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/points.h>
#include <camber/msg/sensors.h>
#include <camber/plugin.h>

typedef struct {
    double low, high, max_range;
    int rays;
    const cmb_point_cloud *cloud;
    cmb_scan *scan;
} flat_scan;

static cmb_status configure(void *state, const cmb_host *host)
{
    const flat_scan *self = state;
    return self->low < self->high ? CMB_OK : cmb_refuse(host, "`low` must lie below `high`");
}

static double along_axis(const double row[4], const float *point)
{
    return row[0] * point[CMB_POINT_X] + row[1] * point[CMB_POINT_Y] + row[2] * point[CMB_POINT_Z];
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    flat_scan *self = state;
    const double *mount = self->cloud->to_vehicle;
    cmb_scan *scan = self->scan;
    /* The rays start at the sensor, so that they cross only what it saw to be free. */
    *scan = (cmb_scan){self->cloud->time,       {mount[3], mount[7], 0}, 0,
                       2 * CMB_PI / self->rays, (float)self->max_range,  scan->ranges,
                       (size_t)self->rays};
    CMB_RESERVE(scan->ranges, scan->count);
    for (size_t ray = 0; ray < scan->count; ray++)
        scan->ranges[ray] = (float)scan->max_range;
    for (size_t i = 0; i < cmb_point_count(self->cloud); i++) {
        const float *point = self->cloud->values + i * CMB_POINT_VALUES;
        double height = along_axis(mount + 8, point) + mount[11];
        if (height < self->low || height > self->high)
            continue;
        cmb_point way = {along_axis(mount, point), along_axis(mount + 4, point)};
        float *range =
            &scan->ranges[(lround(atan2(way.y, way.x) / scan->angle_step) + self->rays) % self->rays];
        if (cmb_norm(way) > 0)
            *range = fminf(*range, (float)cmb_norm(way));
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    flat_scan *self = state;
    free(self->scan->ranges);
}

CMB_PLUGIN(flat_scan, "detection.flat_scan",
           "A flat scan of the nearest points in a height band of a cloud, above cars and people.",
           CMB_PARAMS(CMB_REAL(flat_scan, low, 1.8, -100, 100, "m", "above the road"),
                      CMB_REAL(flat_scan, high, 2.8, -100, 100, "m", "likewise"),
                      CMB_INT(flat_scan, rays, 720, 4, 1e5, "", "around the circle"),
                      CMB_REAL(flat_scan, max_range, 100, 1, 1000, "m", "beyond which points are left out")),
           CMB_INPUTS(CMB_PORT(flat_scan, cloud, cmb_point_cloud)),
           CMB_OUTPUTS(CMB_PORT(flat_scan, scan, cmb_scan)), .configure = configure, .step = step,
           .destroy = destroy);
