#include "replan.h"
#include "rollout.h"
#include <camber/memory.h>
#include <camber/vehicle.h>

#define LOST 0.7       /* m, or m/s, from the plan, beyond which planning starts from where the vehicle is */
#define EXTRA_EFFORT 4 /* times the samples, while there is no sound plan */
#define RUN_ON 1.0     /* s, after the last node */
#define CARRIED 1.0    /* s; nodes this near the root move with it */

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
    return go_on(self, ego->time, shift);
}

static void grow(replanner *self, uint64_t seed)
{
    tree *grown = &self->tree;
    sampler source = {grown, &self->network, {seed}};
    for (size_t i = 0; i < self->kept_count; i++)
        if (tree_add(grown, &self->kept[i]) == NO_NODE)
            tree_add(grown, &(sample){self->kept[i].pose, self->kept[i].time, {0, INFINITY}, 0});
    self->samples_drawn = 0;
    self->samples_to_solve = -1;
    while (self->samples_drawn < (self->samples_to_solve < 0 ? EXTRA_EFFORT : 1) * self->samples) {
        self->samples_drawn += sampler_grow(&source);
        if (self->samples_to_solve < 0 && tree_is_solved(grown))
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
    grow(self, seed);

    self->kept_count = 0;
    add_branch(self, &self->tree.nodes[self->tree.best]);
    run_on(self, self->tree.best == 0);
    roll_out(&self->reference, start, self->costs.vehicle, plan);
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
