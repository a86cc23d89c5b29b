#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    double range, field_of_view, delay;
    bool occlusion;
    double noise, position_noise, yaw_noise, speed_noise, misclassification;
    const cmb_true_ego *ego;
    const cmb_true_world *world;
    const cmb_ego *measured;
    cmb_objects *objects;
    cmb_obstacles *obstacles;
    cmb_signals *signals;
    cmb_objects *frames; /* oldest first; those beyond `waiting` are spare memory */
    size_t waiting, frame_count;
    cmb_point (*boxes)[4];
    cmb_point *corners; /* of the obstacles put out */
} sensor;

static bool is_in_view(const sensor *self, cmb_point point)
{
    cmb_point local = cmb_to_local(cmb_frame_of(self->ego->ego.pose), point);
    return cmb_norm(local) <= self->range * self->world->visibility &&
           fabs(atan2(local.y, local.x)) <= self->field_of_view / 2;
}

static bool is_hidden(const sensor *self, cmb_point point, size_t own)
{
    const cmb_true_world *world = self->world;
    cmb_point eye = cmb_place(self->ego->ego.pose), direction = cmb_direction(cmb_bearing(eye, point));
    double distance = cmb_distance(eye, point);
    for (size_t i = 0; i < world->obstacles.count; i++)
        if (cmb_ray_distance(eye, direction, world->obstacles.items[i].outline) < distance)
            return true;
    for (size_t i = 0; i < world->objects.count; i++)
        if (i != own && cmb_ray_distance(eye, direction, (cmb_polygon){self->boxes[i], 4}) < distance)
            return true;
    return false;
}

/* An object is seen if its centre or a corner is. */
static bool is_seen(const sensor *self, size_t index)
{
    for (int i = 0; i <= 4; i++) {
        cmb_point point = i ? self->boxes[index][i - 1] : cmb_place(self->world->objects.items[index].pose);
        if (is_in_view(self, point) && !(self->occlusion && is_hidden(self, point, index)))
            return true;
    }
    return false;
}

/* A sensor measures from the vehicle, so an error of the ego's pose carries over to all that it sees. */
static cmb_pose as_believed(const sensor *self, cmb_pose pose)
{
    if (!self->measured)
        return pose;
    cmb_pose truth = self->ego->ego.pose, believed = self->measured->pose;
    double stale = self->ego->ego.time - self->measured->time;
    if (stale > 0)
        believed = cmb_pose_compose(
            believed, (cmb_pose){self->measured->speed * stale, 0, self->measured->yaw_rate * stale});
    bool exact = believed.x == truth.x && believed.y == truth.y && believed.yaw == truth.yaw;
    return exact ? pose : cmb_pose_compose(believed, cmb_pose_relative(truth, pose));
}

static cmb_object measure(const sensor *self, cmb_object object, cmb_random *random)
{
    static const int32_t lookalike[] = {
        [CMB_CAR] = CMB_TRUCK,          [CMB_TRUCK] = CMB_BUS,          [CMB_BUS] = CMB_TRUCK,
        [CMB_MOTORCYCLE] = CMB_BICYCLE, [CMB_BICYCLE] = CMB_MOTORCYCLE, [CMB_PEDESTRIAN] = CMB_BICYCLE,
        [CMB_OTHER] = CMB_PEDESTRIAN,
    };
    double scale = self->noise / self->world->visibility;
    object.pose = as_believed(self, object.pose);
    object.pose.x += cmb_random_normal(random, scale * self->position_noise);
    object.pose.y += cmb_random_normal(random, scale * self->position_noise);
    object.pose.yaw = cmb_wrap(object.pose.yaw + cmb_random_normal(random, scale * self->yaw_noise));
    object.speed += cmb_random_normal(random, scale * self->speed_noise);
    if (cmb_random_chance(random, scale * self->misclassification))
        object.category = lookalike[object.category];
    return object;
}

static void observe(sensor *self, cmb_objects *frame, cmb_random random)
{
    const cmb_objects *truth = &self->world->objects;
    CMB_RESERVE(self->boxes, truth->count);
    for (size_t i = 0; i < truth->count; i++) {
        const cmb_object *object = &truth->items[i];
        cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, self->boxes[i]);
    }
    frame->time = truth->time;
    frame->count = 0;
    for (size_t i = 0; i < truth->count; i++)
        if (is_seen(self, i))
            CMB_PUSH(frame->items, frame->count, measure(self, truth->items[i], &random));
}

/* Puts out the newest frame that is old enough. */
static bool release(sensor *self, double now)
{
    bool released = false;
    for (; self->waiting && self->frames[0].time + self->delay <= now + 1e-6; released = true) {
        cmb_objects spare = *self->objects;
        *self->objects = self->frames[0];
        memmove(self->frames, self->frames + 1, --self->waiting * sizeof *self->frames);
        self->frames[self->waiting] = spare;
    }
    return released;
}

static void observe_fixtures(sensor *self)
{
    const cmb_true_world *world = self->world;
    cmb_obstacles *known = self->obstacles;
    size_t corner_count = 0;
    for (size_t i = 0; i < world->obstacles.count; i++)
        corner_count += world->obstacles.items[i].outline.count;
    cmb_point *corners = CMB_RESERVE(self->corners, corner_count);
    known->count = 0;
    for (size_t i = 0; i < world->obstacles.count; i++) {
        cmb_obstacle seen = world->obstacles.items[i];
        if (cmb_outline_distance(seen.outline, cmb_place(self->ego->ego.pose)) >
            self->range * world->visibility)
            continue;
        for (size_t j = 0; j < seen.outline.count; j++)
            corners[j] = cmb_place(
                as_believed(self, (cmb_pose){seen.outline.points[j].x, seen.outline.points[j].y, 0}));
        seen.outline.points = corners;
        corners += seen.outline.count;
        CMB_PUSH(known->items, known->count, seen);
    }
    self->signals->count = 0;
    for (size_t i = 0; i < world->signals.count; i++) {
        cmb_signal seen = world->signals.items[i];
        if (!is_in_view(self, cmb_place(seen.pose)))
            continue;
        seen.pose = as_believed(self, seen.pose);
        CMB_PUSH(self->signals->items, self->signals->count, seen);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    sensor *self = state;
    if (self->waiting == self->frame_count)
        CMB_PUSH(self->frames, self->frame_count, (cmb_objects){0});
    observe(self, &self->frames[self->waiting++], cmb_random_stream(host->seed, host->tick));
    if (!release(self, host->time))
        host->withhold(host, self->objects);
    observe_fixtures(self);
    return CMB_OK;
}

static void destroy(void *state)
{
    sensor *self = state;
    for (size_t i = 0; i < self->frame_count; i++)
        free(self->frames[i].items);
    free(self->frames);
    free(self->boxes);
    free(self->corners);
    if (self->signals) {
        free(self->objects->items);
        free(self->obstacles->items);
        free(self->signals->items);
    }
}

CMB_PLUGIN(
    sensor, "sim.objects",
    "A tracker's list of road users, with the obstacles and lights in range. Given the measured ego, their "
    "places share its error.",
    CMB_PARAMS(CMB_REAL(sensor, range, 80, 0.1, 1e6, "m", "in clear weather"),
               CMB_REAL(sensor, field_of_view, 2 * CMB_PI, 0.01, 2 * CMB_PI, "rad", "centred on the heading"),
               CMB_FLAG(sensor, occlusion, true, "obstacles and road users hide road users"),
               CMB_REAL(sensor, delay, 0, 0, 10, "s", "until a list of road users comes out"),
               CMB_REAL(sensor, noise, 1, 0, 100, "", "scales every error, as bad weather does; 0 is exact"),
               CMB_REAL(sensor, position_noise, 0.1, 0, 10, "m", "standard deviation on each axis"),
               CMB_REAL(sensor, yaw_noise, 0.02, 0, 1, "rad", "standard deviation"),
               CMB_REAL(sensor, speed_noise, 0.1, 0, 10, "m/s", "standard deviation"),
               CMB_REAL(sensor, misclassification, 0.01, 0, 1, "",
                        "the chance of a wrong category in a frame")),
    CMB_INPUTS(CMB_TRUTH(sensor, ego, cmb_true_ego), CMB_TRUTH(sensor, world, cmb_true_world),
               CMB_ADDED(sensor, measured, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(sensor, objects, cmb_objects), CMB_PORT(sensor, obstacles, cmb_obstacles),
                CMB_PORT(sensor, signals, cmb_signals)),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
