#include "vehicles.h"

#include <camber/memory.h>

#define RANGE_ERROR 0.005        /* m of deviation for each metre from the sensor */
#define SURPRISE 2.5             /* m from the motion model, beyond which an id belongs to another vehicle */
#define HARDEST_ACCELERATION 4.0 /* m/s² */
#define EXISTENCE 0.8            /* of a lane where one vehicle drove */
#define FADING 0.7               /* with the deviation: beyond some 130 m, one vehicle alone makes no lane */
enum { SHORTEST_TRAIL = 4 };     /* stations; a parked car's jitter makes fewer */

static const spread MOTION = {0.5, 0.4, 0.1};

/* A station's heading is that of the chord around it. */
static cmb_pose pose_of(trail *path, size_t number)
{
    cmb_pose pose = footprint_at(path, number)->pose;
    size_t before = number > 0 ? number - 1 : 0, after = number + 1 < path->count ? number + 1 : number;
    pose.yaw =
        cmb_bearing(cmb_place(footprint_at(path, before)->pose), cmb_place(footprint_at(path, after)->pose));
    return pose;
}

/* Section III-C.2c: from station to station, a vehicle keeps its rate of turn. */
static void constrain_motion(window *frame, trail *path, size_t number, int32_t variable)
{
    cmb_pose last = footprint_at(path, number - 1)->pose;
    double turn = cmb_wrap(last.yaw - footprint_at(path, number - 2)->pose.yaw);
    int32_t from = cmb_pose_graph_add(&frame->graph, window_correct(frame, last), true);
    window_constrain(frame, from, variable, cmb_pose_along_arc((cmb_pose){0}, turn / SPACING, SPACING),
                     MOTION, 0);
}

static void project(traffic *self, window *frame, trail *path, size_t end)
{

    for (; path->count >= SHORTEST_TRAIL && path->projected < end; path->projected++) {
        size_t number = path->projected, entries = frame->entry_count;
        footprint *print = footprint_at(path, number);
        double existence = EXISTENCE * pow(self->wander / print->deviation, FADING);
        station given = {FROM_VEHICLE,     pose_of(path, number), print->deviation, existence,
                         .number = number, .maker = path->serial, .sensed = true};
        print->pose.yaw = given.pose.yaw;
        print->node = window_add(frame, &given, number ? footprint_at(path, number - 1)->node : NONE);
        CMB_PUSH(self->fresh, self->fresh_count, window_correct(frame, given.pose));

        int32_t added = frame->entry_count > entries ? frame->entries[entries].variable : NONE;
        if (added != NONE && number >= 2)
            constrain_motion(frame, path, number, added);
        print->weight = added == NONE ? 1 / cmb_square(print->deviation) : 0;
        retract_lane_change(path, frame);
    }
}

static void add_footprint(trail *path, cmb_point point, double deviation)
{
    *footprint_at(path, path->count++) = (footprint){{point.x, point.y, 0}, deviation, NONE, 0};
}

/* The body was on the lane from end to end, so a trail reaches half a length beyond the centre's. */
static void close_trail(traffic *self, window *frame, trail *path)
{
    if (path->count + 1 >= SHORTEST_TRAIL) {
        cmb_pose end = pose_of(path, path->count - 1);
        add_footprint(path, cmb_place(cmb_pose_along_arc(end, 0, SPACING)),
                      footprint_at(path, path->count - 1)->deviation);
    }
    project(self, frame, path, path->count);
    path->count = path->projected = 0;
    path->serial = ++self->serials;
}

static trail *trail_of(traffic *self, const cmb_object *vehicle, bool is_ego, double time)
{
    for (trail *path = self->trails; path < self->trails + self->count; path++)
        if (path->is_ego == is_ego && path->id == vehicle->id)
            return path;
    CMB_RESERVE(self->trails, self->count + 1);
    trail *path = &self->trails[self->count++];
    *path = (trail){
        .id = vehicle->id, .is_ego = is_ego, .serial = ++self->serials, .last = *vehicle, .seen = time};
    return path;
}

/* Whether a constant speed explains where the vehicle is now. */
static bool is_expected(const trail *path, const cmb_object *vehicle, double time)
{
    double elapsed = time - path->seen;
    cmb_pose expected = cmb_pose_along_arc(path->last.pose, 0, path->last.speed * elapsed);
    double slack = SURPRISE + HARDEST_ACCELERATION * elapsed * elapsed / 2;
    return cmb_distance(cmb_place(expected), cmb_place(vehicle->pose)) < slack &&
           cos(vehicle->pose.yaw - path->last.pose.yaw) > 0;
}

void traffic_observe(traffic *self, window *frame, const cmb_object *vehicle, bool is_ego, double range,
                     double time)
{
    if (!(fabs(vehicle->pose.x) + fabs(vehicle->pose.y) < 2e10 && isfinite(vehicle->pose.yaw) &&
          fabs(vehicle->speed) < 200))
        return;
    trail *path = trail_of(self, vehicle, is_ego, time);
    if (!is_expected(path, vehicle, time))
        close_trail(self, frame, path);
    path->last = *vehicle;
    path->seen = time;
    if (vehicle->speed < self->least_speed)
        return;

    double deviation = hypot(self->wander, RANGE_ERROR * range);
    cmb_point here = cmb_place(vehicle->pose);
    if (!path->count) {
        add_footprint(path, cmb_place(cmb_pose_along_arc(vehicle->pose, 0, -SPACING)), deviation);
        add_footprint(path, here, deviation);
    }
    for (;;) {
        cmb_point last = cmb_place(footprint_at(path, path->count - 1)->pose), chord = cmb_sub(here, last);
        if (cmb_norm(chord) < SPACING)
            break;
        if (cmb_dot(chord, cmb_direction(vehicle->pose.yaw)) <
            0.7 * cmb_norm(chord)) { /* it slid, or backed up */
            close_trail(self, frame, path);
            return;
        }
        add_footprint(path, cmb_between(last, here, SPACING / cmb_norm(chord)), deviation);
        project(self, frame, path, path->count - 1);
    }
}

void traffic_settle(traffic *self, const window *frame)
{
    for (const entry *merged = frame->entries; merged < frame->entries + frame->entry_count; merged++)
        for (size_t i = 0; merged->given.from == FROM_VEHICLE && i < self->count; i++)
            if (self->trails[i].serial == merged->given.maker)
                footprint_at(&self->trails[i], merged->given.number)->weight = merged->weight;
}

void traffic_retire(traffic *self, window *frame, double time)
{
    for (size_t i = self->count; i-- > 0;)
        if (self->trails[i].seen < time) {
            close_trail(self, frame, &self->trails[i]);
            self->trails[i] = self->trails[--self->count];
        }
}

void traffic_free(traffic *self)
{
    free(self->trails);
    free(self->fresh);
}
