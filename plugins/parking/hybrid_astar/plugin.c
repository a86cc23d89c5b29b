#include "search.h"
#include "trajectory.h"
#include <camber/guidance.h>
#include <camber/memory.h>
#include <camber/parking.h>
#include <camber/plugin.h>
#include <camber/sketch.h>

#define LEAST_MARGIN 0.002 /* m */
#define MOST_PLANS 12
#define FARTHEST_GOAL 2000.0 /* m */

typedef enum { LOOKING, FOLLOWING, STOPPING } phase;

typedef struct {
    double margin, spot_margin, gear_cost, top_speed, stray, tolerance, gap;
    int budget, heuristic, direction;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_goal *goal;
    const cmb_parking_spot *spot;
    const cmb_obstacles *obstacles;
    cmb_drive *drive;
    cmb_path *path;
    cmb_sketch *search;

    /* All planning is in the frame of the goal or the spot, so far coordinates lose nothing, and the plan
     * moves with the spot as that is seen better. */
    cmb_pose origin, target, entrance;
    cmb_ego local;
    space world;
    manoeuvre way, smooth;
    cmb_path plan;
    phase phase;
    int plans;
    bool backs_in;
    double first_time, period;
} planner;

static void give_up(planner *self, const char *why)
{
    self->drive->state = CMB_GAVE_UP;
    self->drive->failure = why;
}

/* False while there is nowhere to go. */
static bool locate(planner *self, const cmb_host *host)
{
    /* A spot is in the vehicle's frame as that was when it came. */
    if (self->spot && host->fresh(host, self->spot))
        self->entrance = cmb_pose_compose(cmb_ego_pose_at(self->ego, host->time), self->spot->entrance);
    if (self->goal) {
        self->origin = self->goal->pose;
    } else if (self->spot && self->spot->found && host->time >= self->first_time + CMB_SPOT_SETTLES) {
        self->backs_in = self->plans ? self->backs_in : cmb_spot_backs_in(self->spot, self->direction);
        self->origin = self->entrance;
        self->target = cmb_spot_pose(self->spot, self->vehicle, self->backs_in, self->gap);
        const char *misfit = cmb_spot_misfit(self->spot, self->vehicle);
        if (misfit)
            give_up(self, misfit);
    } else {
        if (host->time > self->first_time + CMB_SPOT_PATIENCE)
            give_up(self, "there is no goal, and no spot is in sight");
        return false;
    }
    self->local = *self->ego;
    self->local.pose = cmb_pose_relative(self->origin, self->ego->pose);
    return self->drive->state == CMB_DRIVING;
}

static void gather_obstacles(planner *self)
{
    space_reset(&self->world, self->vehicle);
    for (size_t i = 0; self->obstacles && i < self->obstacles->count; i++)
        space_add(&self->world, self->obstacles->items[i].outline, self->origin);
    if (self->goal)
        return;
    cmb_bounds blocks[CMB_SPOT_BLOCKS];
    cmb_spot_blocks(self->spot, blocks);
    for (const cmb_bounds *block = blocks; block < blocks + CMB_SPOT_BLOCKS; block++) {
        cmb_point corners[4] = {
            block->low, {block->high.x, block->low.y}, block->high, {block->low.x, block->high.y}};
        space_add(&self->world, (cmb_polygon){corners, 4}, (cmb_pose){0});
    }
}

static void publish(planner *self)
{
    cmb_path *path = self->path;
    *path = (cmb_path){.points = path->points, .timed = true};
    for (size_t i = 0; i < self->plan.count; i++) {
        cmb_waypoint point = self->plan.points[i];
        cmb_pose pose = cmb_pose_compose(self->origin, cmb_waypoint_pose(point));
        CMB_PUSH(path->points, path->count,
                 (cmb_waypoint){pose.x, pose.y, pose.yaw, point.curvature, point.speed, point.time,
                                point.reverse});
    }
}

/* Returns why there is no plan, or NULL. */
static const char *make_plan(planner *self, const cmb_host *host)
{
    gather_obstacles(self);
    double margin = self->goal ? self->margin : self->spot_margin;
    double at_start = space_room(&self->world, self->local.pose, 2 * margin);
    double at_goal = space_room(&self->world, self->target, 2 * margin);
    if (fmin(at_start, at_goal) < LEAST_MARGIN)
        return at_start < LEAST_MARGIN ? "the start is in collision" : "the goal is in collision";
    if (cmb_norm(cmb_place(self->local.pose)) > FARTHEST_GOAL)
        return "the goal is over 2 km away";
    if (self->plans++ == MOST_PLANS)
        return "the vehicle keeps straying from its plan";
    self->world.margin = fmin(margin, 0.8 * fmin(at_start, at_goal));

    /* Some steering is left for the tracker; more where the goal is only perceived. */
    double radius = self->vehicle->wheelbase / tan((self->goal ? 0.99 : 0.92) * self->vehicle->max_steer);
    search_task task = {&self->world,     {radius, self->gear_cost, self->gear_cost / 10},
                        self->local.pose, self->target,
                        self->budget,     self->heuristic == 1};
    cmb_sketch_clear(self->search);
    search_result result = search(&task, &self->way, self->search, self->origin);
    host->metric(host, "plans", self->plans);
    host->metric(host, "expansions", result.expansions);
    if (result.failure)
        return result.failure;
    manoeuvre_shorten(&self->way, &self->world, &task.prices, task.start);
    trajectory_smooth(&self->way, &self->world, task.start, task.goal, &self->smooth);
    trajectory_time(&self->smooth, self->vehicle, self->top_speed, &self->local, &self->plan);
    publish(self);
    return NULL;
}

/* In metres at the front of the body. */
static double miss_of(const planner *self, cmb_pose pose)
{
    cmb_pose off = cmb_pose_relative(pose, self->local.pose);
    return fmax(cmb_norm(cmb_place(off)), self->vehicle->wheelbase * fabs(off.yaw));
}

static bool is_blocked_ahead(planner *self)
{
    const double horizon = 3; /* s */
    gather_obstacles(self);
    for (size_t i = 0; i < self->plan.count && self->plan.points[i].time < self->local.time + horizon; i++)
        if (self->plan.points[i].time > self->local.time &&
            space_clearance(&self->world, cmb_waypoint_pose(self->plan.points[i]), 1) == 0)
            return true;
    return false;
}

static void follow(planner *self, const cmb_host *host)
{
    const cmb_path *plan = &self->plan;
    bool has_news = self->obstacles && host->fresh(host, self->obstacles);
    if (self->local.time > plan->points[plan->count - 1].time ||
        miss_of(self, cmb_waypoint_pose(cmb_path_at_time(plan, self->local.time))) > self->stray ||
        (has_news && is_blocked_ahead(self)))
        self->phase = STOPPING;
    else
        *self->drive = cmb_guidance_drive(plan, self->vehicle, &self->local, self->period);
}

static cmb_status step(void *state, const cmb_host *host)
{
    planner *self = state;
    if (self->phase == LOOKING) {
        self->first_time = host->time;
        self->phase = STOPPING;
    } else {
        self->period = self->ego->time - self->local.time;
    }
    self->drive->speed = 0;
    self->drive->steer = self->ego->steer;
    int plans = self->plans;
    if (self->drive->state == CMB_DRIVING && locate(self, host)) {
        if (self->phase == FOLLOWING) {
            follow(self, host);
        } else if (self->ego->speed == 0 && miss_of(self, self->target) <= self->tolerance) {
            self->drive->state = CMB_ARRIVED;
        } else if (self->ego->speed == 0) {
            const char *failure = make_plan(self, host);
            if (failure)
                give_up(self, failure);
            self->phase = FOLLOWING;
        }
    }
    if (self->plans == plans) {
        host->withhold(host, self->path);
        host->withhold(host, self->search);
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    space_free(&self->world);
    free(self->way.arcs);
    free(self->smooth.arcs);
    free(self->plan.points);
    if (self->search) {
        free(self->path->points);
        cmb_sketch_free(self->search);
    }
}

CMB_PLUGIN(
    planner, "parking.hybrid_astar",
    "Plans a manoeuvre to a goal or a perceived spot by Hybrid A*, and drives it.",
    CMB_PARAMS(
        CMB_REAL(planner, margin, 0.03, LEAST_MARGIN, 2, "m", "from obstacles, where the goal is given"),
        CMB_REAL(planner, spot_margin, 0.15, LEAST_MARGIN, 2, "m", "from obstacles, where it is perceived"),
        CMB_REAL(planner, gear_cost, 1.5, 0, 100, "m", "the way that a change of gear is worth"),
        CMB_REAL(planner, top_speed, 1.5, 0.05, 20, "m/s", "of the manoeuvre"),
        CMB_REAL(planner, stray, 0.15, 0.005, 5, "m", "from the plan, at which it stops and plans anew"),
        CMB_REAL(planner, tolerance, 0.025, 0.005, 5, "m", "from the goal, within which it has arrived"),
        CMB_REAL(planner, gap, 0.5, 0, 5, "m", "to the car at the end of a parallel spot"),
        CMB_INT(planner, budget, 300000, 1, 1e7, "", "expansions of one search"),
        CMB_CHOICE(
            planner, heuristic, "obstacles", "obstacles|euclidean",
            "the larger of the way around obstacles and the Reeds-Shepp length, or the plain distance"),
        CMB_CHOICE(planner, direction, "auto", CMB_SPOT_DIRECTIONS, CMB_SPOT_DIRECTION_DOC)),
    CMB_INPUTS(CMB_PORT(planner, ego, cmb_ego), CMB_PORT(planner, vehicle, cmb_vehicle),
               CMB_OPTIONAL(planner, goal, cmb_goal), CMB_OPTIONAL(planner, spot, cmb_parking_spot),
               CMB_OPTIONAL(planner, obstacles, cmb_obstacles)),
    CMB_OUTPUTS(CMB_PORT(planner, drive, cmb_drive), CMB_PORT(planner, path, cmb_path),
                CMB_PORT(planner, search, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("plans", "", "searches so far"),
                CMB_METRIC("expansions", "", "of the last search")),
    .step = step, .destroy = destroy);
