#include "convoy.h"

#include <camber/lanes.h>
#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/prediction.h>
#include <camber/random.h>
#include <camber/reflect.h>

static const cmb_interval COMMANDS = {-8, 3};              /* m/s^2 */
static const double CENTRE_TO_AXLE = 1.35;                 /* m */
static const double SCENE_ROW = 0.1;                       /* s, between the rows of a Lua scene */
static const double PLACE_NOISE = 0.1, SPEED_NOISE = 0.02; /* m and m/s, of what a vehicle knows of itself */

/* A change of lane takes about five seconds. */
static const struct {
    double gain, lag;         /* 1/s, s */
    double fastest, steepest; /* m/s, and over the speed ahead */
} SIDEWAYS = {.gain = 0.7, .lag = 0.4, .fastest = 1, .steepest = 0.3};

typedef struct {
    const cmb_value *scene;
    int followers;
    double period, lag, standing_gap, time_gap;
    const cmb_throttles *throttles;
    const cmb_intents *intents;
    cmb_fleet *fleet;
    cmb_true_world *world, *rows;
    cmb_true_road *road;
    cmb_true_ego *ego;

    convoy convoy;
    cmb_random random;
    size_t row;      /* the last that is not later than now */
    int part, parts; /* ticks since it, and from it to the next */
    double time, least_gap;
} simulator;

static void lay_road(simulator *self)
{
    cmb_lanes *lanes = &self->road->map.lanes;
    for (const cmb_curve *line = self->convoy.lanes; line < self->convoy.lanes + self->convoy.lane_count;
         line++) {
        cmb_lane lane = {.left = -1, .right = -1, .oncoming = -1, .confidence = 1};
        for (size_t i = 0; i < line->count; i++)
            cmb_lane_extend(&lane, line->points[i], LANE_WIDTH);
        CMB_PUSH(lanes->items, lanes->count, lane);
    }
    lanes->ego_lane = -1;
}

static cmb_status start(void *state, const cmb_host *host)
{
    simulator *self = state;
    cmb_error error = {0};
    if (!(self->scene->kind == CMB_VALUE_TEXT
              ? convoy_from_leader(&self->convoy, self->scene->text, self->followers, self->standing_gap,
                                   self->time_gap, &error)
              : convoy_from_table(&self->convoy, self->scene, &error)))
        return cmb_refuse(host, "%s", error.text);
    lay_road(self);
    size_t count = self->convoy.count;
    *self->fleet = (cmb_fleet){0, LANE_WIDTH, CMB_NEW(cmb_member, count), count};
    *self->world = (cmb_true_world){{0, CMB_NEW(cmb_object, count), count}, .friction = 1, .visibility = 1};
    self->random = (cmb_random){host->seed};
    self->least_gap = INFINITY;
    return CMB_OK;
}

/* NAN after the last. */
static double time_of_row(const convoy *cars, size_t row)
{
    if (cars->samples)
        return row < cars->sample_count ? cars->samples[row].time : NAN;
    return (double)row * SCENE_ROW < cars->duration + SCENE_ROW / 2 ? (double)row * SCENE_ROW : NAN;
}

/* Each row of the leader is a tick, with even ones of at most `period` between. */
static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    simulator *self = state;
    double last = time_of_row(&self->convoy, self->row), next = time_of_row(&self->convoy, self->row + 1);
    *time = last;
    if (host->tick == 0)
        return CMB_OK;
    if (isnan(next))
        return CMB_END;
    self->parts = (int)fmax(ceil((next - last) / self->period - 1e-3), 1);
    *time = self->part + 1 == self->parts ? next : cmb_mix(last, next, (self->part + 1.0) / self->parts);
    return CMB_OK;
}

static void set_speed(car *moved, double speed, double seconds)
{
    moved->along += (moved->known.body.speed + speed) / 2 * seconds;
    moved->known.body.speed = speed;
}

/* The lag is integrated exactly. Coming to rest ends the braking. */
static void drive(car *moved, double command, double lag, double seconds)
{
    command = cmb_clamp(command, COMMANDS.low, COMMANDS.high);
    double settled = 1 - exp(-seconds / lag), excess = moved->acceleration - command;
    double speed = moved->known.body.speed + command * seconds + excess * lag * settled;
    moved->acceleration = speed > 0 ? moved->acceleration - excess * settled : 0;
    set_speed(moved, fmax(speed, 0), seconds);
}

static void steer(car *moved, double offset, double seconds)
{
    double most = fmin(SIDEWAYS.fastest, SIDEWAYS.steepest * moved->known.body.speed);
    double wanted = SIDEWAYS.gain * (offset - moved->known.offset);
    moved->sideways = cmb_clamp(cmb_mix(wanted, moved->sideways, exp(-seconds / SIDEWAYS.lag)), -most, most);
    moved->known.offset += moved->sideways * seconds;
}

static cmb_status move(simulator *self, const cmb_host *host)
{
    convoy *cars = &self->convoy;
    double seconds = host->time - self->time, share = (double)++self->part / self->parts;
    for (size_t i = 0; i < cars->count; i++) {
        car *moved = &cars->cars[i];
        double command =
            self->throttles && i < self->throttles->count ? self->throttles->accelerations[i] : 0;
        double offset = self->intents && i < self->intents->count ? self->intents->items[i].offset : 0;
        if (!isfinite(command + offset))
            return cmb_fail(host, "the command for vehicle %zu is not a finite number", i);
        if (i == 0 && cars->samples) {
            double speed = cmb_mix(cars->samples[self->row].speed, cars->samples[self->row + 1].speed, share);
            moved->acceleration = (speed - moved->known.body.speed) / seconds;
            set_speed(moved, speed, seconds);
        } else {
            bool obeys = moved->known.role == CMB_FOLLOWER || moved->known.role == CMB_AMBULANCE;
            drive(moved, obeys ? command : 0, self->lag, seconds);
            steer(moved, obeys ? offset : 0, seconds);
        }
    }
    self->row += self->part == self->parts;
    self->part %= self->parts;
    return CMB_OK;
}

static void publish(simulator *self)
{
    for (size_t i = 0; i < self->convoy.count; i++) {
        const car *one = &self->convoy.cars[i];
        cmb_member *member = &self->fleet->items[i];
        *member = one->known;
        cmb_pose aside = {0, member->offset, atan2(one->sideways, fmax(member->body.speed, 1))};
        member->body.pose =
            cmb_pose_compose(cmb_curve_pose(&self->convoy.lanes[member->lane], one->along), aside);
        self->world->objects.items[i] = member->body;
        member->body.pose.x += cmb_random_normal(&self->random, PLACE_NOISE);
        member->body.pose.y += cmb_random_normal(&self->random, PLACE_NOISE);
        member->body.speed += member->body.speed > 0 ? cmb_random_normal(&self->random, SPEED_NOISE) : 0;
        member->to_junction = member->meets_junction
                                  ? one->junction - one->along + cmb_random_normal(&self->random, PLACE_NOISE)
                                  : 0;
    }
    self->fleet->time = self->world->objects.time = self->time;
    *self->rows = *self->world;

    /* The report follows the second vehicle, as a recorded leader is the first. */
    size_t shown = self->convoy.count > 1;
    const cmb_object *body = &self->world->objects.items[shown];
    cmb_pose axle = cmb_pose_along_arc(body->pose, 0, -CENTRE_TO_AXLE);
    self->ego->ego = (cmb_ego){self->time, axle, body->speed, self->convoy.cars[shown].acceleration, 0, 0};
}

static void judge(simulator *self, const cmb_host *host)
{
    const cmb_objects *bodies = &self->world->objects;
    size_t goals = 0, arrived = 0;
    for (size_t i = 0; i < bodies->count; i++) {
        cmb_body own = cmb_body_of(&bodies->items[i]);
        for (size_t j = 0; j < i; j++) {
            if (cmb_distance(own.frame.origin, cmb_place(bodies->items[j].pose)) >
                self->least_gap + 2 * CAR_LENGTH)
                continue;
            cmb_body other = cmb_body_of(&bodies->items[j]);
            self->least_gap = fmin(self->least_gap, cmb_body_gap(&own, &other));
            if (cmb_body_gap(&own, &other) <= 0)
                host->conclude(host, false, "vehicle %zu collided with vehicle %zu at %.2f s", i, j,
                               self->time);
        }
        goals += !isnan(self->convoy.cars[i].goal);
        arrived += self->convoy.cars[i].along >= self->convoy.cars[i].goal;
    }
    host->metric(host, "collisions", self->least_gap <= 0);
    if (bodies->count > 1)
        host->metric(host, "least_gap", self->least_gap);
    if (goals && arrived == goals)
        host->conclude(host, true, "all were at their goals at %.2f s", self->time);
}

static cmb_status step(void *state, const cmb_host *host)
{
    simulator *self = state;
    cmb_status status = host->tick > 0 ? move(self, host) : CMB_OK;
    if (status != CMB_OK)
        return status;
    self->time = host->time;
    publish(self);
    judge(self, host);
    if (host->tick > 0)
        host->withhold(host, self->road);
    if (self->part > 0)
        host->withhold(host, self->rows);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const convoy *cars = &((simulator *)state)->convoy;
    for (size_t i = 0; i < cars->count; i++)
        if (cars->cars[i].along < cars->cars[i].goal)
            host->conclude(host, false, "vehicle %zu was still %.0f m from its goal", i,
                           cars->cars[i].goal - cars->cars[i].along);
    return CMB_OK;
}

static void destroy(void *state)
{
    simulator *self = state;
    convoy_free(&self->convoy);
    if (!self->ego)
        return;
    free(self->fleet->items);
    free(self->world->objects.items);
    cmb_message_free(&cmb_true_road_type, self->road);
}

CMB_PLUGIN(
    simulator, "sim.platoon",
    "Simulates vehicles that drive together, behind a recorded leader or in a Lua scene. A collision ends "
    "the run. "
    "`rows` is `world` at the leader's times alone.",
    CMB_PARAMS(CMB_TABLE(simulator, scene, CMB_REQUIRED, "a CSV of a leader's t and speed, or a scene"),
               CMB_INT(simulator, followers, 7, 1, 199, "", "behind a recorded leader"),
               CMB_REAL(simulator, standing_gap, 3, 0.1, 100, "m", "at which they start, with the next"),
               CMB_REAL(simulator, time_gap, 0.6, 0, 10, "s", "times their speed"),
               CMB_REAL(simulator, lag, 0.3, 0.01, 5, "s", "with which the acceleration follows a command"),
               CMB_REAL(simulator, period, 0.02, 0.001, 0.1, "s", "of a tick, at most")),
    CMB_INPUTS(CMB_OPTIONAL(simulator, throttles, cmb_throttles),
               CMB_OPTIONAL(simulator, intents, cmb_intents)),
    CMB_OUTPUTS(CMB_PORT(simulator, fleet, cmb_fleet), CMB_PORT(simulator, world, cmb_true_world),
                CMB_PORT(simulator, rows, cmb_true_world), CMB_PORT(simulator, road, cmb_true_road),
                CMB_PORT(simulator, ego, cmb_true_ego)),
    CMB_METRICS(CMB_METRIC("collisions", "", "1 once two vehicles touch"),
                CMB_METRIC("least_gap", "m", "between any two bodies so far")),
    .start = start, .advance = advance, .step = step, .finish = finish, .destroy = destroy);
