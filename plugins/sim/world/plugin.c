#include "judge.h"
#include "traffic.h"
#include <camber/plugin.h>
#include <camber/reflect.h>

typedef struct {
    struct {
        const cmb_value *scene;
        const char *vehicle, *problem, *task;
        double period, patience;
        bool strict;
        int rules;
    } settings;
    const cmb_steering *steering;
    const cmb_throttle *throttle;
    const cmb_drive *drive;
    const cmb_path *plan;
    cmb_vehicle *vehicle;
    cmb_true_ego *ego;
    cmb_true_world *world;
    cmb_true_road *road;
    cmb_goal *goal;
    cmb_path *route;
    cmb_benchmark *benchmark;
    cmb_true_future *future;

    scene scene;
    traffic traffic;
    judge judge;
    cmb_bicycle bicycle;
    bool colliding, off_road, was_on_road;
    double collisions, departures, stuck_for;
} simulator;

static cmb_status start(void *state, const cmb_host *host)
{
    simulator *self = state;
    cmb_error error = {0};
    if (!cmb_vehicle_read(self->settings.vehicle, self->vehicle, &error))
        return cmb_refuse(host, "%s", error.text);
    const cmb_value *source = self->settings.scene;
    const char *task =
        self->settings.task && *self->settings.task ? self->settings.task : self->settings.problem;
    cmb_scene_request request = {.path = source->text, .vehicle = *self->vehicle, .problem = task};
    self->scene = scene_empty();
    cmb_status status = source->kind == CMB_VALUE_TEXT
                            ? scene_from_file(&self->scene, &request, host)
                            : scene_from_table(&self->scene, source, self->vehicle, host);
    if (status != CMB_OK)
        return status;
    self->traffic = (traffic){.scene = &self->scene, .vehicle = self->vehicle, .random = {host->seed}};
    judge_start(&self->judge, &self->scene, self->vehicle, self->settings.rules);
    self->bicycle.ego = self->scene.start;
    self->road->map = self->scene.map;
    *self->goal = self->scene.goal;
    *self->route = self->scene.route;
    *self->benchmark = self->scene.benchmark;
    recorded_tracks(&self->scene, &self->future->tracks);
    double judged = self->scene.benchmark.step;
    if (judged > 0) /* each of the benchmark's steps must be a tick */
        self->settings.period = judged / ceil(judged / self->settings.period - 1e-6);
    return CMB_OK;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const simulator *self = state;
    *time = self->scene.start.time + (double)host->tick * self->settings.period;
    return host->tick == 0 || *time < self->scene.end_time + 1e-6 ? CMB_OK : CMB_END;
}

/* With no command, the vehicle keeps its speed and its steering. */
static void move_ego(simulator *self)
{
    const cmb_ego *ego = &self->bicycle.ego;
    double steer = self->drive ? self->drive->steer : ego->steer;
    double acceleration = self->drive ? (self->drive->speed - ego->speed) / self->settings.period : 0;
    cmb_bicycle_drive(&self->bicycle, self->vehicle, self->scene.friction,
                      self->steering ? self->steering->angle : steer,
                      self->throttle ? self->throttle->acceleration : acceleration, self->settings.period);
}

static void report_mishaps(simulator *self, const cmb_host *host)
{
    const cmb_ego *ego = &self->bicycle.ego;
    collision hit = judge_collision(&self->judge, ego);
    bool on_road = !judge_off_road(&self->judge, ego), off_road = !on_road && self->was_on_road;
    char mishap[160] = "";
    if (off_road && !self->off_road) {
        host->metric(host, "departures", ++self->departures);
        snprintf(mishap, sizeof mishap, "the vehicle left the road at %.2f s", ego->time);
    }
    if (hit.happened && !self->colliding) {
        host->metric(host, "collisions", ++self->collisions);
        host->metric(host, "impact_speed", fabs(ego->speed));
        host->metric(host, "hit_from_behind", hit.from_behind);
        if (host->tick == 0)
            snprintf(mishap, sizeof mishap, "the start is in collision with %s", hit.with);
        else
            snprintf(mishap, sizeof mishap, "the vehicle %s %s at %.2f s",
                     hit.from_behind ? "was hit from behind by" : "collided with", hit.with, ego->time);
    }
    self->colliding = hit.happened;
    self->off_road = off_road;
    self->was_on_road |= on_road; /* a start may overhang the map */
    if (*mishap && self->settings.strict)
        host->conclude(host, false, "%s", mishap);
    else if (*mishap)
        cmb_warn(host, "%s", mishap);
}

static const char *plan_failure(const simulator *self)
{
    return self->plan && self->plan->failure && *self->plan->failure ? self->plan->failure : NULL;
}

static void report_progress(simulator *self, const cmb_host *host)
{
    const scene *world = &self->scene;
    const cmb_ego *ego = &self->bicycle.ego;
    bool at_rest = fabs(ego->speed) < 0.01;
    int32_t state = self->drive ? self->drive->state : CMB_DRIVING;
    bool may_end = !self->drive || state == CMB_ARRIVED || world->goal.region_count;
    double share = world->route.closed ? judge_lap(&self->judge, ego) : ego->time / world->end_time;
    self->stuck_for = at_rest && plan_failure(self) ? self->stuck_for + self->settings.period : 0;
    host->progress(host, share);
    if (world->route.closed && !world->has_goal && share >= 1)
        host->conclude(host, true, "the lap took %.1f s", ego->time);
    else if (world->has_goal && may_end && judge_at_goal(&self->judge, ego))
        host->conclude(host, true, "the goal was reached at %.2f s", ego->time);
    else if (at_rest && state == CMB_GAVE_UP)
        host->conclude(host, false, "%s", self->drive->failure ? self->drive->failure : "the driver gave up");
    else if (at_rest && state == CMB_ARRIVED)
        host->conclude(host, !world->has_goal, "the vehicle came to rest%s",
                       world->has_goal ? ", but not at the goal" : "");
    else if (self->stuck_for > self->settings.patience)
        host->conclude(host, false, "the vehicle stopped: %s", plan_failure(self));
}

static void withhold_unchanged(const simulator *self, const cmb_host *host)
{
    const scene *world = &self->scene;
    if (host->tick > 0) {
        host->withhold(host, self->vehicle);
        host->withhold(host, self->road);
        host->withhold(host, self->future);
    }
    if (host->tick > 0 || world->benchmark.step == 0)
        host->withhold(host, self->benchmark);
    if (host->tick > 0 || !world->has_goal)
        host->withhold(host, self->goal);
    if (host->tick > 0 || !world->has_ego)
        host->withhold(host, self->route);
    if (!world->has_ego)
        host->withhold(host, self->ego);
}

static bool commands_are_finite(const simulator *self)
{
    return isfinite((self->steering ? self->steering->angle : 0) +
                    (self->throttle ? self->throttle->acceleration : 0) +
                    (self->drive ? self->drive->speed + self->drive->steer : 0));
}

static cmb_status step(void *state, const cmb_host *host)
{
    simulator *self = state;
    const scene *world = &self->scene;
    if (!commands_are_finite(self))
        return cmb_fail(host, "a command is not a finite number; give its node a `fallback`");
    if (host->tick == 0) {
        host->metric(host, "collisions", 0);
        host->metric(host, "departures", 0);
    } else if (world->has_ego) {
        move_ego(self);
    }
    self->bicycle.ego.time = host->time;
    self->ego->ego = self->bicycle.ego;
    traffic_move(&self->traffic, &self->bicycle.ego, host->tick ? self->settings.period : 0);
    *self->world = (cmb_true_world){self->traffic.objects, world->obstacles, self->traffic.signals,
                                    world->friction, world->visibility};
    withhold_unchanged(self, host);
    if (world->has_ego)
        report_mishaps(self, host);
    if (world->has_ego && host->tick > 0)
        report_progress(self, host);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const simulator *self = state;
    const char *cause = plan_failure(self) ? plan_failure(self) : self->scene.route.failure;
    if (self->scene.has_goal || self->scene.route.closed)
        host->conclude(host, false, "the goal was not reached in time%s%s", cause ? ": " : "",
                       cause ? cause : "");
    return CMB_OK;
}

static void destroy(void *state)
{
    simulator *self = state;
    if (self->future) {
        free((char *)self->vehicle->name);
        cmb_message_free(&cmb_true_future_type, self->future);
    }
    traffic_free(&self->traffic);
    judge_free(&self->judge);
    scene_free(&self->scene);
}

CMB_PLUGIN(
    simulator, "sim.world", "Simulates a vehicle in a scene, owns the clock, and judges the drive.",
    CMB_PARAMS(
        CMB_TABLE(
            simulator, settings.scene, CMB_REQUIRED,
            "a Lua scene, a file that a plugin of the family `format` reads, or a folder with tasks.csv"),
        CMB_PATH(simulator, settings.vehicle, "vehicles/car.ini", "the ego vehicle's INI file"),
        CMB_REAL(simulator, settings.period, 0.05, 0.001, 1, "s", "between ticks"),
        CMB_REAL(simulator, settings.patience, 10, 0, 1e6, "s",
                 "for which the vehicle may stand while its plan has a failure"),
        CMB_FLAG(simulator, settings.strict, true,
                 "a collision or leaving the road ends the run; else it is a warning"),
        CMB_TEXT(simulator, settings.problem, "",
                 "the id of the planning problem to drive; else the file's first"),
        CMB_TEXT(simulator, settings.task, "", "the same for a row of tasks.csv"),
        CMB_CHOICE(simulator, settings.rules, "road", "road|crowd",
                   "in a crowd, a person who walks into the standing vehicle or has just appeared is no "
                   "collision, and the rear axle alone must keep to the ground and pass the goal")),
    CMB_INPUTS(CMB_OPTIONAL(simulator, steering, cmb_steering),
               CMB_OPTIONAL(simulator, throttle, cmb_throttle), CMB_OPTIONAL(simulator, drive, cmb_drive),
               CMB_OPTIONAL(simulator, plan, cmb_path)),
    CMB_OUTPUTS(CMB_PORT(simulator, vehicle, cmb_vehicle), CMB_PORT(simulator, ego, cmb_true_ego),
                CMB_PORT(simulator, world, cmb_true_world), CMB_PORT(simulator, road, cmb_true_road),
                CMB_PORT(simulator, goal, cmb_goal), CMB_PRIVILEGED(simulator, route, cmb_path),
                CMB_PORT(simulator, benchmark, cmb_benchmark), CMB_PORT(simulator, future, cmb_true_future)),
    CMB_METRICS(CMB_METRIC("collisions", "", "how often the vehicle touched something"),
                CMB_METRIC("departures", "", "how often it left the road"),
                CMB_METRIC("impact_speed", "m/s", "the vehicle's, at its last collision"),
                CMB_METRIC("hit_from_behind", "", "1 if in that collision another ran into its rear")),
    .start = start, .advance = advance, .step = step, .finish = finish, .destroy = destroy);
