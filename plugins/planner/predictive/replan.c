#include "replan.h"
#include "rollout.h"
#include <camber/memory.h>
#include <camber/vehicle.h>

#define LOST 0.7       /* m, or m/s, from the plan, beyond which planning starts from where the vehicle is */
#define EXTRA_EFFORT 4 /* times the samples, while there is no sound plan */
#define RUN_ON 1.0     /* s, after the last node */
#define STRAYED 0.15   /* m */
#define TOLERATED_RISK 400.0
#define SHORT_PLAN                                                                                           \
    1.0 /* s; a shorter one, just before a deadline, has fewer choices and gets fewer samples */
#define MOST_ATTEMPTS 12
#define CARRIED 1.0 /* s; nodes this near the root move with it */

static cmb_waypoint waypoint_of(car_state at, double curvature)
{
    return (cmb_waypoint){at.pose.x, at.pose.y, at.pose.yaw, curvature, at.speed > 1e-3 ? at.speed : 0,
                          at.time,   false};
}

static cmb_waypoint shifted(cmb_waypoint point, cmb_pose shift)
{
    point.x += shift.x;
    point.y += shift.y;
    point.yaw += shift.yaw;
    return point;
}

static double grid_time_from(double time)
{
    return ceil(time / TICK - 1e-6) * TICK;
}

/* How far the body is to the side of where it should be, at its worse end. */
static double sideways_miss(const replanner *self, cmb_waypoint wanted, cmb_waypoint driven)
{
    cmb_pose off = cmb_pose_relative(cmb_waypoint_pose(wanted), cmb_waypoint_pose(driven));
    return fmax(fabs(off.y), fabs(off.y + self->costs.vehicle->wheelbase * off.yaw));
}

/* With no plan to go on from, the vehicle coasts to the next tick of the grid. */
static car_state start_afresh(replanner *self, cmb_waypoint now)
{
    double time = grid_time_from(now.time);
    cmb_pose pose = cmb_pose_along_arc(cmb_waypoint_pose(now), now.curvature, now.speed * (time - now.time));
    car_state root = {pose, time, now.speed, 0};
    self->reference.count = 0;
    CMB_PUSH(self->reference.points, self->reference.count, waypoint_of(root, now.curvature));
    return root;
}

/* Keeps the reference up to the committed time, moved by the pose correction. */
static car_state go_on(replanner *self, double now, cmb_pose shift)
{
    cmb_path *reference = &self->reference;
    double time = grid_time_from(now + self->commit);
    double before = cmb_path_at_time(reference, time - TICK).speed,
           after = cmb_path_at_time(reference, time + TICK).speed;
    size_t count = 0;
    for (size_t i = 0; i < reference->count && reference->points[i].time < time + 1e-6; i++)
        if (reference->points[i].time > now - 4 * TICK)
            reference->points[count++] = shifted(reference->points[i], shift);
    reference->count = count;
    for (sample *kept = self->kept; kept < self->kept + self->kept_count && kept->time < time + CARRIED;
         kept++)
        kept->pose = (cmb_pose){kept->pose.x + shift.x, kept->pose.y + shift.y, kept->pose.yaw + shift.yaw};
    const cmb_waypoint *root = &reference->points[count - 1];
    return (car_state){cmb_waypoint_pose(*root), root->time, root->speed,
                       root->speed > 0 ? (after - before) / (2 * TICK) : 0};
}

/* Returns the root, and sets where the plan starts. */
static car_state commit(replanner *self, const cmb_ego *ego, const cmb_path *plan, cmb_waypoint *start)
{
    const cmb_vehicle *vehicle = self->costs.vehicle;
    double curvature = tan(ego->steer) / cmb_vehicle_turning_length(vehicle, ego->speed);
    cmb_pose course_now = {ego->pose.x, ego->pose.y,
                           ego->pose.yaw - cmb_vehicle_slip(vehicle, curvature, ego->speed)};
    *start = waypoint_of((car_state){course_now, ego->time, ego->speed, 0}, curvature);
    if (!plan->count || !self->reference.count ||
        plan->points[plan->count - 1].time < ego->time + self->commit + TICK)
        return start_afresh(self, *start);
    cmb_waypoint expected = cmb_path_at_time(plan, ego->time);
    cmb_pose error = {start->x - expected.x, start->y - expected.y, cmb_wrap(start->yaw - expected.yaw)};
    if (cmb_norm(cmb_place(error)) > LOST || fabs(start->speed - expected.speed) > LOST)
        return start_afresh(self, *start);
    cmb_pose shift = {self->correction * error.x, self->correction * error.y, 0};
    *start = shifted(expected, shift);

    /* Where the wheels could not keep to the lines, the vehicle is committed to what it will really drive. */
    double time = grid_time_from(ego->time + self->commit);
    if (sideways_miss(self, cmb_path_at_time(&self->reference, time), cmb_path_at_time(plan, time)) >
        STRAYED) {
        memcpy(CMB_RESERVE(self->reference.points, plan->count), plan->points,
               plan->count * sizeof *plan->points);
        self->reference.count = plan->count;
    }
    return go_on(self, ego->time, shift);
}

static void replant(replanner *self, sampler *source)
{
    tree *grown = &self->tree;
    for (size_t i = 0; i < self->kept_count; i++)
        if (tree_add(grown, &self->kept[i]) == NO_NODE)
            tree_add(grown, &(sample){self->kept[i].pose, self->kept[i].time, {0, INFINITY}, 0});
    sampler_extend(source, grown->count - 1);
    self->samples_drawn = 0;
    self->samples_to_solve = -1;
}

/* Draws the usual samples, and more while no plan is sound. */
static void grow(replanner *self, sampler *source)
{
    double share = cmb_clamp((self->tree.end_time - self->tree.nodes[0].state.time) / SHORT_PLAN, 0, 1);
    while (self->samples_drawn <
           (tree_is_solved(&self->tree) ? 1 : EXTRA_EFFORT) * ceil(share * self->samples)) {
        self->samples_drawn += sampler_grow(source);
        if (self->samples_to_solve < 0 && tree_is_solved(&self->tree))
            self->samples_to_solve = self->samples_drawn;
    }
}

static void add_branch(replanner *self, const node *end)
{
    if (end->parent == NO_NODE)
        return;
    const node *from = &self->tree.nodes[end->parent];
    add_branch(self, from);
    const dubins *curve = &end->edge.curve;
    for (int tick = 1; tick <= lround(end->edge.motion.duration / TICK); tick++) {
        int piece = quintic_distance(&end->edge.motion, tick * TICK) > curve->lengths[0] + 1e-6;
        CMB_PUSH(self->reference.points, self->reference.count,
                 waypoint_of(line_at(&end->edge, from->state.time, tick * TICK), curve->curvatures[piece]));
    }
    CMB_PUSH(self->kept, self->kept_count, sample_of(&end->state));
}

/* Coasts on, so that the controllers do not brake for the plan's end; or brakes, if there is no plan. */
static void run_on(replanner *self, bool brakes)
{
    cmb_path *reference = &self->reference;
    cmb_waypoint last = reference->points[reference->count - 1];
    double braking = brakes ? self->costs.vehicle->max_deceleration / 2 : 0;
    for (int tick = 0; tick * TICK < RUN_ON || (brakes && last.speed > 0); tick++) {
        double speed = fmax(last.speed - braking * TICK, 0);
        cmb_pose pose =
            cmb_pose_along_arc(cmb_waypoint_pose(last), last.curvature, (last.speed + speed) / 2 * TICK);
        last = waypoint_of((car_state){pose, last.time + TICK, speed, 0}, last.curvature);
        CMB_PUSH(reference->points, reference->count, last);
    }
}

static double time_of_straying(const replanner *self, const cmb_path *plan)
{
    const cmb_waypoint *point = plan->points;
    while (point + 1 < plan->points + plan->count &&
           sideways_miss(self, cmb_path_at_time(&self->reference, point->time), *point) < STRAYED)
        point++;
    return point->time;
}

/* The best branch is driven in thought. Where that runs a risk that the branch did not, the edge at which it
 * strayed is distrusted, and the search goes on. */
static void find_drivable(replanner *self, sampler *source, cmb_waypoint start, cmb_path *plan)
{
    tree *grown = &self->tree;
    size_t committed = self->reference.count;
    for (int attempt = 1;; attempt++) {
        grow(self, source);
        const node *best = &grown->nodes[grown->best];
        self->reference.count = committed;
        self->kept_count = 0;
        add_branch(self, best);
        run_on(self, grown->best == 0);
        roll_out(&self->reference, start, self->costs.vehicle, plan);
        double added =
            costs_risk(&self->costs, plan, grown->nodes[0].trail, best->state.time) - best->trail.risk;
        if (added < TOLERATED_RISK || attempt == MOST_ATTEMPTS || grown->best == 0)
            return;
        tree_distrust(grown, time_of_straying(self, plan), fmin(added, COLLISION_COST * TICK));
    }
}

void replan(replanner *self, const cmb_ego *ego, const cmb_predictions *predictions, uint64_t seed,
            cmb_path *plan)
{
    cmb_waypoint start;
    car_state root = commit(self, ego, plan, &start);

    /* A deadline that is not much beyond the horizon becomes it, so that the plan is known to arrive. */
    double deadline = floor(self->course.goal_time.high / TICK + 1e-6) * TICK;
    bool ends_soon = deadline > root.time + TICK / 2 && deadline < root.time + 2 * self->horizon;
    self->tree.end_time = ends_soon ? deadline : grid_time_from(root.time + self->horizon);
    self->tree.costs = &self->costs;
    self->costs.course = &self->course;
    costs_lay(&self->costs, predictions, &root, self->tree.end_time);

    double steered = plan->count && root.time > ego->time + TICK ? cmb_path_at_time(plan, root.time).curvature
                                                                 : start.curvature;
    double along = course_place(&self->course, cmb_place(root.pose), root.speed * (root.time - ego->time)).x;
    tree_plant(&self->tree, root, (trail){along, steered, 0});
    sampler source = {&self->tree, &self->network, {seed}};
    replant(self, &source);
    find_drivable(self, &source, start, plan);
}

void replanner_free(replanner *self)
{
    course_free(&self->course);
    costs_free(&self->costs);
    cmb_network_free(&self->network);
    free(self->tree.nodes);
    free(self->reference.points);
    free(self->kept);
}
