/* The head turns with the simulator's clock, clockwise from behind. Each column of rays is cast from where
 * the vehicle is at its moment, so a sweep is skewed as a real one is. */
#include "../common/blocks.h"

#include <camber/memory.h>
#include <camber/msg/points.h>
#include <camber/plugin.h>
#include <camber/random.h>
#include <camber/vehicle.h>

static const double REFLECTANCE_NOISE = 0.03;
static const double TIME_SLACK = 1e-6; /* s */

typedef struct {
    int rings, columns;
    double frequency, range, noise, dropout;
    cmb_reals elevations, mount;
    const cmb_true_ego *ego;
    const cmb_true_world *world;
    const cmb_true_road *road;
    cmb_point_cloud *cloud;

    blocks scene;
    cmb_point *rays;       /* the cosine and sine of each ring's elevation */
    cmb_point_cloud sweep; /* so far; its time is that of its start */
    int next_column;
    cmb_random random;
} lidar;

static cmb_status start(void *state, const cmb_host *host)
{
    lidar *self = state;
    self->rays = CMB_NEW(cmb_point, (size_t)self->rings);
    for (int ring = 0; ring < self->rings; ring++)
        self->rays[ring] = cmb_direction(
            cmb_mix(self->elevations.items[0], self->elevations.items[1], ring / fmax(self->rings - 1, 1)));
    self->sweep.time = NAN;
    self->random.state = host->seed;
    return CMB_OK;
}

static void cast_column(lidar *self, double share, double delay)
{
    cmb_point_cloud *sweep = &self->sweep;
    const double *mount = self->mount.items;
    double time = sweep->time + delay, range = self->range * self->world->visibility;
    cmb_frame vehicle = cmb_frame_of(cmb_ego_pose_at(&self->ego->ego, time));
    cmb_point bearing = cmb_direction(CMB_PI * (1 - 2 * share));
    blocks_cut(&self->scene, cmb_to_world(vehicle, cmb_xy(mount[0], mount[1])),
               cmb_to_world((cmb_frame){.forward = vehicle.forward}, bearing), range,
               time - self->ego->ego.time);
    CMB_RESERVE(sweep->values, sweep->value_count + CMB_POINT_VALUES * (size_t)self->rings);
    for (int ring = 0; ring < self->rings; ring++) {
        cmb_point ray = self->rays[ring];
        float reflectance;
        double distance = blocks_hit(&self->scene, mount[2], ray.y / ray.x, &reflectance) / ray.x;
        if (!(distance < range) || cmb_random_chance(&self->random, self->dropout))
            continue;
        distance += cmb_random_normal(&self->random, self->noise / self->world->visibility);
        const double point[] = {distance * ray.x * bearing.x, distance * ray.x * bearing.y, distance * ray.y,
                                reflectance + cmb_random_uniform(&self->random, -1, 1) * REFLECTANCE_NOISE};
        for (int i = 0; i < CMB_POINT_VALUES; i++)
            sweep->values[sweep->value_count++] = (float)point[i];
        CMB_PUSH(sweep->delays, sweep->delay_count, (float)delay);
        CMB_PUSH(sweep->rings, sweep->ring_count, (uint16_t)ring);
    }
}

static void give_sweep(lidar *self, double now)
{
    const double *mount = self->mount.items;
    cmb_point_cloud whole = self->sweep, *spare = self->cloud;
    self->sweep = (cmb_point_cloud){whole.time + 1 / self->frequency, .values = spare->values,
                                    .delays = spare->delays, .rings = spare->rings};
    self->next_column = 0;
    for (size_t i = 0; i < whole.delay_count; i++)
        whole.delays[i] += (float)(whole.time - now);
    whole.time = now;
    memcpy(whole.to_vehicle, (double[]){1, 0, 0, mount[0], 0, 1, 0, mount[1], 0, 0, 1, mount[2]},
           sizeof whole.to_vehicle);
    *self->cloud = whole;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    lidar *self = state;
    double now = self->ego->ego.time;
    if (self->road && !self->scene.pavement)
        self->scene.pavement = cmb_pavement_create(&self->road->map);
    if (isnan(self->sweep.time))
        self->sweep.time = now;
    blocks_gather(&self->scene, self->world, cmb_place(self->ego->ego.pose), self->range);
    for (cmb_status status = CMB_IDLE;;) {
        double share = (self->next_column + 1.0) / self->columns, delay = share / self->frequency;
        if (self->sweep.time + delay > now + TIME_SLACK)
            return status;
        cast_column(self, share, delay);
        if (++self->next_column == self->columns) {
            give_sweep(self, now);
            status = CMB_OK;
        }
    }
}

static void destroy(void *state)
{
    lidar *self = state;
    void *owned[] = {self->rays,          self->sweep.values,  self->sweep.delays, self->sweep.rings,
                     self->cloud->values, self->cloud->delays, self->cloud->rings};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);
    blocks_free(&self->scene);
}

CMB_PLUGIN(lidar, "sim.ring_lidar",
           "A spinning 3D lidar. It sees the ground, curbs, and objects and obstacles as upright blocks. Bad "
           "weather "
           "shortens its range and adds to its noise.",
           CMB_PARAMS(CMB_INT(lidar, rings, 64, 1, 256, "", "of lasers"),
                      CMB_INT(lidar, columns, 1800, 8, 8192, "", "of rays in one turn"),
                      CMB_REALS(lidar, elevations, "-0.433, 0.035", 2, 2, "rad",
                                "of the lowest ring and the highest"),
                      CMB_REAL(lidar, frequency, 10, 1, 100, "Hz", "of its turns"),
                      CMB_REAL(lidar, range, 100, 1, 500, "m", "in clear weather"),
                      CMB_REAL(lidar, noise, 0.02, 0, 1, "m", "standard deviation of a range"),
                      CMB_REAL(lidar, dropout, 0.02, 0, 1, "", "the share of the echoes that are lost"),
                      CMB_REAL(lidar, scene.curb, 0.12, 0, 1, "m",
                               "by which the ground beside the road is higher"),
                      CMB_REALS(lidar, mount, "1.0, 0, 1.73", 3, 3, "m",
                                "its place, from the road under the rear axle")),
           CMB_INPUTS(CMB_TRUTH(lidar, ego, cmb_true_ego), CMB_TRUTH(lidar, world, cmb_true_world),
                      CMB_OPTIONAL_TRUTH(lidar, road, cmb_true_road)),
           CMB_OUTPUTS(CMB_PORT(lidar, cloud, cmb_point_cloud)), .start = start, .step = step,
           .destroy = destroy);
