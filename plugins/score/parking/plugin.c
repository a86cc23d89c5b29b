#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/sketch.h>
#include <camber/vehicle.h>

#define MOVING 0.02     /* m/s */
#define DRAWN_EVERY 0.4 /* m */
#define FARTHEST 10.0   /* m, the clearance where nothing is near */
#define FORWARD_COLOUR 0x2e8b57
#define REVERSE_COLOUR 0xd2691e

typedef struct {
    const cmb_true_ego *ego;
    const cmb_true_world *world;
    const cmb_vehicle *vehicle;
    const cmb_goal *goal;
    cmb_sketch *swept;
    cmb_pose last;
    bool running;
    double length, drawn_at, least_clearance, gear, gear_changes;
} score;

static double distance_to(cmb_polygon body, cmb_polygon other, double limit)
{
    bool near =
        cmb_bounds_near(cmb_bounds_of(body.points, 4), cmb_bounds_of(other.points, other.count), limit);
    return near ? fmin(cmb_polygons_distance(body, other), limit) : limit;
}

static double clearance_of(const cmb_true_world *world, cmb_polygon body)
{
    double clearance = FARTHEST;
    for (size_t i = 0; i < world->obstacles.count; i++)
        clearance = distance_to(body, world->obstacles.items[i].outline, clearance);
    for (size_t i = 0; i < world->objects.count; i++) {
        const cmb_object *object = &world->objects.items[i];
        cmb_point corners[4];
        cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, corners);
        clearance = distance_to(body, (cmb_polygon){corners, 4}, clearance);
    }
    return clearance;
}

static void report(const score *self, const cmb_host *host, double clearance)
{
    host->metric(host, "length", self->length);
    host->metric(host, "gear", self->gear);
    host->metric(host, "gear_changes", self->gear_changes);
    host->metric(host, "clearance", clearance);
    host->metric(host, "least_clearance", self->least_clearance);
    if (!self->goal)
        return;
    cmb_pose off = cmb_pose_relative(self->goal->pose, self->ego->ego.pose);
    host->metric(host, "depth_error", off.x);
    host->metric(host, "lateral_error", off.y);
    host->metric(host, "heading_error", off.yaw);
}

static cmb_status step(void *state, const cmb_host *host)
{
    score *self = state;
    const cmb_ego *ego = &self->ego->ego;
    cmb_point corners[4];
    cmb_vehicle_corners(self->vehicle, ego->pose, corners);
    double clearance = clearance_of(self->world, (cmb_polygon){corners, 4});
    double gear = fabs(ego->speed) > MOVING ? copysign(1, ego->speed) : self->gear;
    bool draws = !self->running || gear != self->gear || self->length > self->drawn_at + DRAWN_EVERY;
    self->length += self->running ? cmb_distance(cmb_place(self->last), cmb_place(ego->pose)) : 0;
    self->least_clearance = self->running ? fmin(self->least_clearance, clearance) : clearance;
    self->gear_changes += gear * self->gear < 0;
    self->gear = gear;
    self->last = ego->pose;
    self->running = true;
    report(self, host, clearance);
    if (!draws)
        return CMB_IDLE;
    self->drawn_at = self->length;
    cmb_sketch_shape(self->swept, CMB_OUTLINE, gear < 0 ? REVERSE_COLOUR : FORWARD_COLOUR, 0.5, corners, 4);
    return CMB_OK;
}

static void destroy(void *state)
{
    score *self = state;
    if (self->swept)
        cmb_sketch_free(self->swept);
}

CMB_PLUGIN(
    score, "score.parking",
    "Measures a manoeuvre's length, gears, clearance and distance from the goal, and draws the swept body: "
    "green forwards, orange in reverse.",
    CMB_INPUTS(CMB_TRUTH(score, ego, cmb_true_ego), CMB_TRUTH(score, world, cmb_true_world),
               CMB_PORT(score, vehicle, cmb_vehicle), CMB_OPTIONAL(score, goal, cmb_goal)),
    CMB_OUTPUTS(CMB_PORT(score, swept, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("length", "m", "driven so far"),
                CMB_METRIC("gear", "", "1 forwards, -1 in reverse"), CMB_METRIC("gear_changes", "", "so far"),
                CMB_METRIC("clearance", "m", "from the body to the nearest thing, up to 10"),
                CMB_METRIC("least_clearance", "m", "of the whole manoeuvre"),
                CMB_METRIC("depth_error", "m", "of the rear axle, ahead of the goal"),
                CMB_METRIC("lateral_error", "m", "of the rear axle, left of the goal"),
                CMB_METRIC("heading_error", "rad", "against the goal's")),
    .step = step, .destroy = destroy);
