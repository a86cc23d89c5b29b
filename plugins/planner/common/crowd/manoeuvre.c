#include "manoeuvre.h"

#include <camber/memory.h>
#include <camber/sketch.h>

#define RESERVE 0.95       /* the share of the limits that is planned with; the rest is the controllers' */
#define TURNING_TIME 0.4   /* s, in which an error of heading decays */
#define SLOWEST_TURN 0.5   /* m/s; below it, steering is as at this speed */
#define ARRIVAL 0.3        /* m, from the route's end */
#define WALL_MARGIN 0.15   /* m */
#define WALL_FORESIGHT 0.7 /* s, over which the weight of a wall fades */
#define THROUGH_WALL 1.0   /* m of intrusion that having passed through one counts as */
#define TURNING_COST 0.9   /* wheelbases of progress that it costs to stand across the way */

void manoeuvre_start(manoeuvre *self, const local_planner *world)
{
    const cmb_ego *ego = world->ego;
    self->states[0] = (manoeuvre_state){cmb_frame_of(ego->pose), ego->pose.yaw, ego->speed, ego->steer};
    self->count = 1;
    self->has_arrived = false;
}

static double approach(double value, double wanted, double most)
{
    return value + cmb_clamp(wanted - value, -most, most);
}

/* A change of gear passes through a state at rest. */
static double next_speed(const cmb_vehicle *vehicle, double speed, double wanted)
{
    wanted = speed * wanted < 0 ? 0 : fmax(wanted, -vehicle->max_reverse_speed);
    double limit = fabs(wanted) < fabs(speed) ? vehicle->max_deceleration : vehicle->max_acceleration;
    return approach(speed, wanted, RESERVE * limit * STEP_TIME);
}

static manoeuvre_state drive_on(manoeuvre_state from, const local_planner *world, move wanted)
{
    const cmb_vehicle *vehicle = world->vehicle;
    manoeuvre_state to = {.speed = next_speed(vehicle, from.speed, wanted.speed)};
    double speed = (from.speed + to.speed) / 2, pace = fmax(fabs(speed), SLOWEST_TURN);
    double error = cmb_wrap(cmb_bearing(from.axle.origin, world->target) + wanted.aside - from.yaw);
    double sharpest = vehicle->max_lateral_acceleration / (pace * pace);
    double curvature = cmb_clamp(error / (copysign(pace, speed) * TURNING_TIME), -sharpest, sharpest);
    double steer = cmb_clamp(atan(curvature * vehicle->wheelbase), -RESERVE * vehicle->max_steer,
                             RESERVE * vehicle->max_steer);
    to.steer =
        speed == 0 ? from.steer : approach(from.steer, steer, RESERVE * vehicle->max_steer_rate * STEP_TIME);
    to.yaw = from.yaw + speed * STEP_TIME * tan((from.steer + to.steer) / 2) / vehicle->wheelbase;
    to.axle.forward = cmb_direction(to.yaw);
    to.axle.origin = cmb_add(
        from.axle.origin, cmb_scale(cmb_between(from.axle.forward, to.axle.forward, 0.5), speed * STEP_TIME));
    return to;
}

static bool is_at_end(const local_planner *world, const manoeuvre_state *state)
{
    return world->is_last && cmb_distance(state->axle.origin, world->target) <= ARRIVAL;
}

void manoeuvre_extend(manoeuvre *self, const local_planner *world, move wanted, size_t count)
{
    for (; self->count < count; self->count++) {
        const manoeuvre_state *last = &self->states[self->count - 1];
        self->has_arrived |= is_at_end(world, last);
        self->states[self->count] = drive_on(*last, world, self->has_arrived ? (move){0} : wanted);
    }
}

cmb_body manoeuvre_body(const manoeuvre *self, size_t state, const cmb_vehicle *vehicle)
{
    cmb_frame axle = self->states[state].axle;
    double half = (vehicle->wheelbase + vehicle->front_overhang + vehicle->rear_overhang) / 2;
    return (cmb_body){{cmb_to_world(axle, cmb_xy(half - vehicle->rear_overhang, 0)), axle.forward},
                      {half, vehicle->width / 2}};
}

/* The distance, and more for facing away, which makes turning on the spot worth its time. */
static double way_left(const local_planner *world, const manoeuvre_state *state)
{
    cmb_point offset = cmb_sub(world->target, state->axle.origin);
    double distance = cmb_norm(offset);
    return distance + TURNING_COST * world->vehicle->wheelbase *
                          (1 - cmb_dot(offset, state->axle.forward) / fmax(distance, ARRIVAL));
}

double manoeuvre_progress(const manoeuvre *self, const local_planner *world)
{
    double at_first = way_left(world, self->states), gained = 0, most = 0, beyond = 0;
    bool has_arrived = false;
    for (size_t i = 1; i < self->count; i++) {
        /* Arriving early counts as cruising on, so that the last metres are worth as much as any. */
        has_arrived |= is_at_end(world, &self->states[i]);
        gained += at_first - (has_arrived ? -beyond : way_left(world, &self->states[i]));
        beyond += has_arrived ? world->cruise * STEP_TIME : 0;
        most += world->cruise * STEP_TIME * (double)i;
    }
    return most > 0 ? gained / most : 0;
}

/* Beyond the margin, at a state; -INFINITY if the rear axle passed through a wall to get there. */
static double wall_room(const manoeuvre *self, size_t state, const local_planner *world)
{
    const cmb_vehicle *vehicle = world->vehicle;
    cmb_frame axle = self->states[state].axle;
    cmb_point before = self->states[state - 1].axle.origin,
              front = cmb_to_world(axle, cmb_xy(vehicle->wheelbase, 0));
    double corner = hypot(vehicle->width / 2, fmax(vehicle->front_overhang, vehicle->rear_overhang));
    double least = INFINITY, stride = cmb_distance(before, axle.origin);
    for (const wall *it = world->near.items; it < world->near.items + world->near.count; it++) {
        double room = cmb_segment_distance(it->from, it->to, axle.origin);
        if (room < stride && cmb_segments_meet(it->from, it->to, before, axle.origin))
            return -INFINITY;
        if (it->is_solid && room - vehicle->wheelbase - corner < least)
            room = wall_distance(it, axle.origin, front) - corner;
        least = room < least ? room : least;
    }
    return least - WALL_MARGIN;
}

double manoeuvre_wall_intrusion(const manoeuvre *self, const local_planner *world)
{
    double room = 0, sum = 0, weight = STEP_TIME, fading = exp(-STEP_TIME / WALL_FORESIGHT);
    for (size_t i = 1; i < self->count; i++) {
        /* The walls are measured again only once the room may be used up. */
        const manoeuvre_state *from = &self->states[i - 1], *to = from + 1;
        room -= cmb_distance(from->axle.origin, to->axle.origin) +
                world->vehicle->wheelbase * fabs(to->yaw - from->yaw);
        if (room <= 0 && room > -INFINITY)
            room = wall_room(self, i, world);
        sum += weight * cmb_clamp(-room, 0, THROUGH_WALL);
        weight *= fading;
        if (is_at_end(world, to) && room > 0)
            break;
    }
    return sum;
}

void manoeuvre_to_path(const manoeuvre *self, const local_planner *world)
{
    cmb_path *path = world->path;
    path->count = 0;
    for (size_t i = 0; i < self->count; i++) {
        const manoeuvre_state *it = &self->states[i], *next = it + (i + 1 < self->count);
        CMB_PUSH(path->points, path->count,
                 (cmb_waypoint){it->axle.origin.x, it->axle.origin.y, cmb_wrap(it->yaw),
                                tan(it->steer) / world->vehicle->wheelbase, it->speed,
                                world->ego->time + (double)i * STEP_TIME, it->speed + next->speed < 0});
    }
}

void manoeuvre_draw(const manoeuvre *self, cmb_sketch *sketch, uint32_t colour, double opacity)
{
    cmb_sketch_begin(sketch, CMB_LINE, colour, opacity);
    for (size_t i = 0; i < self->count; i += 2)
        cmb_sketch_point(sketch, self->states[i].axle.origin);
}
