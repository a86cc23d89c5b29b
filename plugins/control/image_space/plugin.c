#include "controls.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

static const double SPEED_GAIN = 1;    /* 1/s */
static const double STOPPING_GAIN = 5; /* 1/s; the brakes let go towards rest, so that it never reverses */
static const double FIELD_LAG =
    0.4; /* s; under braking, the field tells of a higher speed than the present */
static const double LONGEST_TIME = 60;   /* s, of the metric */
static const double LEAST_LOOKAHEAD = 4; /* m */
static const double PATH_LOOKAHEAD = 20; /* m to the point of a path that serves as the goal */

typedef struct {
    control_settings settings;
    double speed, margin, acceleration, braking, lookahead;
    const cmb_contact_field *field;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_goal *goal;
    const cmb_path *path;
    cmb_steering *steering;
    cmb_throttle *throttle;
    safe_controls safe;
    double heading; /* in the world, that it last steered for */
    bool has_heading;
    double time, recent_speed;
} driver;

static cmb_point point_ahead(const cmb_path *path, cmb_point place)
{
    size_t at = 0;
    double least = INFINITY;
    for (size_t i = 0; i < path->count; i++) {
        double distance = cmb_distance(cmb_xy(path->points[i].x, path->points[i].y), place);
        at = distance < least ? i : at;
        least = fmin(least, distance);
    }
    while (at + 1 < path->count &&
           cmb_distance(cmb_xy(path->points[at].x, path->points[at].y), place) < PATH_LOOKAHEAD)
        at++;
    return cmb_xy(path->points[at].x, path->points[at].y);
}

static double wanted_bearing(const driver *self)
{
    cmb_point place = cmb_place(self->ego->pose);
    if (self->path && self->path->count)
        return cmb_wrap(cmb_bearing(place, point_ahead(self->path, place)) - self->ego->pose.yaw);
    return self->goal ? cmb_wrap(cmb_bearing(place, cmb_place(self->goal->pose)) - self->ego->pose.yaw) : 0;
}

static cmb_status step(void *state, const cmb_host *host)
{
    driver *self = state;
    const cmb_raster *seconds = &self->field->seconds;
    if (seconds->count != (size_t)seconds->width * seconds->height ||
        self->field->rates.count != seconds->count)
        return cmb_refuse(host, "the field is %u × %u, but has %zu times and %zu rates", seconds->width,
                          seconds->height, seconds->count, self->field->rates.count);
    if (!seconds->count)
        return CMB_IDLE;
    const cmb_vehicle *car = self->vehicle;
    double speed = self->ego->speed, yaw = self->ego->pose.yaw, wanted = wanted_bearing(self);
    self->settings.half_width = car->width / 2 + self->margin;
    double lookahead = fmax(self->lookahead * speed, LEAST_LOOKAHEAD), passed = self->ego->time - self->time;
    double steered = cmb_clamp(tan(self->ego->steer) / car->wheelbase * lookahead / 2, -self->settings.widest,
                               self->settings.widest);
    self->recent_speed = fmax(speed, cmb_mix(self->recent_speed, speed, passed / (passed + FIELD_LAG)));
    self->time = self->ego->time;
    find_safe_controls(&self->safe, self->field, self->recent_speed, steered, &self->settings);
    double bearing = guided_bearing(
        &self->safe, wanted, self->has_heading ? cmb_wrap(self->heading - yaw) : wanted, &self->settings);
    self->heading = yaw + bearing;
    self->has_heading = true;

    /* The paper's map from columns to angles: pure pursuit of a point on the column's bearing. */
    double curvature = 2 * sin(bearing) / lookahead;
    self->steering->angle = cmb_clamp(atan(car->wheelbase * curvature), -car->max_steer, car->max_steer);

    double cruise = self->path && !self->path->count ? 0 : self->speed, most = self->safe.accelerations.high;
    double braking = fmin(self->braking, car->max_deceleration),
           push = fmin(self->acceleration, car->max_acceleration);
    double acceleration =
        cmb_clamp(SPEED_GAIN * (cruise - speed), -braking, most * (most > 0 ? push : braking));
    self->throttle->acceleration = fmax(acceleration, -STOPPING_GAIN * speed);
    host->metric(host, "soonest", fmin(self->safe.soonest, LONGEST_TIME));
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((driver *)state)->safe.slopes);
}

CMB_PLUGIN(
    driver, "control.image_space",
    "Steers and brakes on a field of times to contact: along a path if it has one, else for the goal, else "
    "straight on.",
    CMB_PARAMS(
        CMB_REAL(driver, speed, 8, 0, 60, "m/s", "that it wants"),
        CMB_REAL(driver, settings.headway, 3, 0.1, 30, "s", "the least time to contact that is safe"),
        CMB_REAL(driver, settings.foresight, 6, 0.1, 60, "s",
                 "up to which it prefers a way that is clear for longer"),
        CMB_REAL(driver, settings.buffer, 0.1, 0.001, 1, "",
                 "by which the time's rate must exceed -0.5 for light braking to do"),
        CMB_REAL(driver, margin, 0.3, 0, 5, "m", "to each side of the body"),
        CMB_REAL(driver, settings.crawl, 1.5, 0.01, 50, "m/s",
                 "the least speed at which things are taken to come; match the detector's `least_closing`"),
        CMB_REAL(driver, settings.widest, 0.35, 0.01, 1.5, "rad", "the widest bearing that it steers for"),
        CMB_REAL(driver, lookahead, 1, 0.1, 10, "s", "in which it turns onto a bearing"),
        CMB_REAL(driver, acceleration, 1.5, 0.01, 50, "m/s^2", "at most"),
        CMB_REAL(driver, braking, 4, 0.01, 50, "m/s^2", "at most")),
    CMB_INPUTS(CMB_PORT(driver, field, cmb_contact_field), CMB_PORT(driver, ego, cmb_ego),
               CMB_PORT(driver, vehicle, cmb_vehicle), CMB_OPTIONAL(driver, goal, cmb_goal),
               CMB_OPTIONAL(driver, path, cmb_path)),
    CMB_OUTPUTS(CMB_PORT(driver, steering, cmb_steering), CMB_PORT(driver, throttle, cmb_throttle)),
    CMB_METRICS(CMB_METRIC("soonest", "s", "the time to contact where the wheels lead; at most 60")),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
