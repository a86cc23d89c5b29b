#include "traffic.h"

#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>
#include <camber/vehicle.h>

enum { LANE_MODEL, THESIS_MODEL };
enum { KEEP_RIGHT, KEEP_LEFT };
enum { LONGEST_REACH = 200 };            /* m */
static const double TIGHTEST_BEND = 0.1; /* 1/m */

static const cmb_vehicle FAMILY_CAR = {
    .wheelbase = 2.7, .front_overhang = 0.9, .rear_overhang = 0.9, .width = 1.8};

typedef struct {
    int model, keep;
    bool bend;
    double resolution, inner, outer;
    traffic_settings settings;
    const cmb_objects *objects;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_road_evidence *evidence;
    traffic traffic;
} clouds;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    clouds *self = state;
    cloud_shape *shape = &self->settings.shape;
    shape->left = self->keep == KEEP_RIGHT ? self->inner : self->outer;
    shape->right = self->keep == KEEP_RIGHT ? self->outer : self->inner;
    if (self->model == THESIS_MODEL) {
        shape->margin = shape->left = shape->right = 0;
        self->settings.reach = LONGEST_REACH;
    }
    traffic_init(&self->traffic, &self->settings, self->resolution);
    cmb_grid_init(&self->evidence->grid, self->resolution, CMB_EVIDENCE_LAYERS,
                  (float[CMB_EVIDENCE_LAYERS]){0});
    return CMB_OK;
}

/* The rear axle runs along the turning circle. */
static cloud_bend bend_of(const cmb_ego *ego, cmb_pose centre)
{
    return (cloud_bend){cmb_clamp(ego->yaw_rate / fmax(fabs(ego->speed), 1), -TIGHTEST_BEND, TIGHTEST_BEND),
                        -copysign(cmb_distance(cmb_place(ego->pose), cmb_place(centre)), ego->speed)};
}

static cmb_status step(void *state, const cmb_host *host)
{
    clouds *self = state;
    size_t count = host->fresh(host, self->objects) ? self->objects->count : 0;
    for (size_t i = 0; i < count; i++)
        if (cmb_is_motor_vehicle(&self->objects->items[i]))
            traffic_observe(&self->traffic, &self->objects->items[i], false, host->time);
    if (host->fresh(host, self->ego)) {
        cmb_object ego =
            cmb_vehicle_box(self->vehicle ? self->vehicle : &FAMILY_CAR, self->ego->pose, self->ego->speed);
        if (self->bend)
            self->traffic.ego_bend = bend_of(self->ego, ego.pose);
        traffic_observe(&self->traffic, &ego, true, host->time);
    }
    traffic_publish(&self->traffic, host->time, &self->evidence->grid);
    return CMB_OK;
}

static void destroy(void *state)
{
    clouds *self = state;
    traffic_free(&self->traffic);
    cmb_grid_free(&self->evidence->grid);
}

CMB_PLUGIN(
    clouds, "behavior.cloud", "Evidence for road from where vehicles drove, and where they were heading.",
    CMB_PARAMS(
        CMB_CHOICE(clouds, model, "lane", "lane|thesis",
                   "thesis is the cloud as printed: no margin, halo or reach"),
        CMB_REAL(clouds, resolution, 0.5, 0.05, 5, "m", "a cell's side"),
        CMB_REAL(clouds, settings.shape.blur, 0.3, 0.01, 5, "m", "deviation under the vehicle, omega"),
        CMB_REAL(clouds, settings.shape.spread, 0.01, 0, 10, "", "how fast it grows beyond the body, A"),
        CMB_INT(clouds, settings.shape.speed_power, 1, 0, 2, "", "the speed divides that growth so often, n"),
        CMB_REAL(clouds, settings.reach, 20, 0, LONGEST_REACH, "m", "of a cloud beyond the body"),
        CMB_FLAG(clouds, bend, false, "the ego's cloud bends with its yaw rate; only for recorded drives"),
        CMB_REAL(clouds, settings.shape.margin, 0.4, 0, 5, "m", "of road on each side of a vehicle"),
        CMB_REAL(clouds, settings.halo, 0.5, 0, 1, "", "evidence for road beside a vehicle's lane"),
        CMB_REAL(clouds, settings.shape.halo_blur, 0.7, 0.01, 5, "m", "deviation of the halo's edges"),
        CMB_REAL(clouds, settings.fading, 0.1, 0, 10, "",
                 "how much each further vehicle that stays off a halo lowers it"),
        CMB_REAL(clouds, settings.shape.halo_speed, 10, 1, 100, "m/s",
                 "above which a halo narrows: fast roads are divided"),
        CMB_REAL(clouds, inner, 6, 0, 20, "m", "the halo's reach towards oncoming traffic"),
        CMB_REAL(clouds, outer, 2.5, 0, 20, "m", "its reach towards the curb"),
        CMB_CHOICE(clouds, keep, "right", "right|left", "the side of the road that traffic keeps to"),
        CMB_REAL(clouds, settings.least_speed, 1, 0.01, 30, "m/s", "slower vehicles count as standing"),
        CMB_REAL(clouds, settings.patience, 2, 0.1, 60, "s", "for which a vanished vehicle may return")),
    CMB_INPUTS(CMB_OPTIONAL(clouds, objects, cmb_objects), CMB_OPTIONAL(clouds, ego, cmb_ego),
               CMB_OPTIONAL(clouds, vehicle, cmb_vehicle)),
    CMB_OUTPUTS(CMB_PORT(clouds, evidence, cmb_road_evidence)), .start = start, .step = step,
    .destroy = destroy);
