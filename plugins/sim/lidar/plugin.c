#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/sensors.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    int rays;
    double field_of_view, range, noise;
    cmb_reals mount;
    const cmb_true_ego *ego;
    const cmb_true_world *world;
    cmb_scan *scan;
    cmb_point *directions;
} lidar;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    lidar *self = state;
    cmb_scan *scan = self->scan;
    scan->mount = (cmb_pose){self->mount.items[0], self->mount.items[1], self->mount.items[2]};
    scan->count = (size_t)self->rays;
    scan->angle_step = self->field_of_view / self->rays;
    scan->first_angle = (scan->angle_step - self->field_of_view) / 2;
    scan->ranges = CMB_NEW(float, scan->count);
    self->directions = CMB_NEW(cmb_point, scan->count);
    for (size_t i = 0; i < scan->count; i++)
        self->directions[i] = cmb_direction(scan->first_angle + (double)i * scan->angle_step);
    return CMB_OK;
}

/* Shortens the rays whose angles lie between two, to a wall from a to b in the sensor's frame. */
static void hit_wall(const lidar *self, cmb_point a, cmb_point b, double low, double high)
{
    cmb_scan *scan = self->scan;
    int first = (int)fmax(ceil((low - scan->first_angle) / scan->angle_step), 0);
    int last = (int)fmin(floor((high - scan->first_angle) / scan->angle_step), self->rays - 1);
    for (int i = first; i <= last; i++) {
        double distance = cmb_cross(a, b) / cmb_cross(self->directions[i], cmb_sub(b, a));
        if (distance >= 0 && distance < scan->ranges[i])
            scan->ranges[i] = (float)distance;
    }
}

static void hit_outline(const lidar *self, cmb_frame sensor, cmb_polygon outline)
{
    for (size_t i = 0, before = outline.count - 1; i < outline.count; before = i++) {
        cmb_point a = cmb_to_local(sensor, outline.points[before]),
                  b = cmb_to_local(sensor, outline.points[i]);
        if (cmb_segment_distance(a, b, cmb_xy(0, 0)) > self->scan->max_range)
            continue;
        double to_a = atan2(a.y, a.x), to_b = atan2(b.y, b.x);
        double low = fmin(to_a, to_b), high = fmax(to_a, to_b);
        if (high - low <= CMB_PI) {
            hit_wall(self, a, b, low, high);
        } else { /* it passes behind the sensor */
            hit_wall(self, a, b, high, CMB_PI);
            hit_wall(self, a, b, -CMB_PI, low);
        }
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    lidar *self = state;
    const cmb_true_world *world = self->world;
    cmb_scan *scan = self->scan;
    float nothing = (float)(self->range * world->visibility);
    scan->time = self->ego->ego.time;
    scan->max_range = nothing;
    for (size_t i = 0; i < scan->count; i++)
        scan->ranges[i] = nothing;

    cmb_frame sensor = cmb_frame_of(cmb_pose_compose(self->ego->ego.pose, scan->mount));
    for (size_t i = 0; i < world->obstacles.count; i++)
        hit_outline(self, sensor, world->obstacles.items[i].outline);
    for (size_t i = 0; i < world->objects.count; i++) {
        const cmb_object *object = &world->objects.items[i];
        cmb_point corners[4];
        cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, corners);
        hit_outline(self, sensor, (cmb_polygon){corners, 4});
    }

    cmb_random random = cmb_random_stream(host->seed, host->tick);
    double deviation = self->noise / world->visibility;
    for (size_t i = 0; i < scan->count && deviation > 0; i++)
        if (scan->ranges[i] < nothing)
            scan->ranges[i] =
                (float)cmb_clamp(scan->ranges[i] + cmb_random_normal(&random, deviation), 0, nothing);
    return CMB_OK;
}

static void destroy(void *state)
{
    lidar *self = state;
    if (self->scan)
        free(self->scan->ranges);
    free(self->directions);
}

CMB_PLUGIN(lidar, "sim.lidar", "A 2D lidar. Bad weather shortens its range and adds to its noise.",
           CMB_PARAMS(CMB_INT(lidar, rays, 720, 1, 100000, "", "in one sweep"),
                      CMB_REAL(lidar, field_of_view, 2 * CMB_PI, 0.01, 2 * CMB_PI, "rad", "centred on its x"),
                      CMB_REAL(lidar, range, 30, 0.1, 1000, "m", "in clear weather"),
                      CMB_REAL(lidar, noise, 0.02, 0, 10, "m", "standard deviation of a range"),
                      CMB_REALS(lidar, mount, "1.3, 0, 0", 3, 3, "m, m, rad", "its pose from the rear axle")),
           CMB_INPUTS(CMB_TRUTH(lidar, ego, cmb_true_ego), CMB_TRUTH(lidar, world, cmb_true_world)),
           CMB_OUTPUTS(CMB_PORT(lidar, scan, cmb_scan)), .start = start, .step = step, .destroy = destroy);
