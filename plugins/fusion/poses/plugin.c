#include "fusion.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

#define SHORTEST_STEP 1e-3 /* m: even a vehicle that stands has this step's error */

typedef struct {
    const char *lead;
    int alignment, window;
    double longest_gap, position_walk, yaw_walk, fix_sigma, fix_yaw_sigma;
    cmb_messages readings;
    const cmb_ego *odometry, *fix;
    cmb_ego *ego;
    cmb_pose_history *history;
    pose_fusion fusion;
    cmb_pose last_odometry;
    size_t told; /* the states that the ego has been given for */
} poses;

static cmb_status start(void *state, const cmb_host *host)
{
    poses *self = state;
    self->fusion = (pose_fusion){
        .how = {self->alignment, self->longest_gap},
        .lead_name = !*self->lead && host->wired(host, &self->odometry) ? "odometry" : self->lead,
        .chain = {.window = (size_t)self->window, .keeps_all = host->is_read(host, self->history)}};
    return CMB_OK;
}

static cmb_pose_reading reading_of(const cmb_ego *ego, const char *name, int32_t kind, double sigma,
                                   double turn)
{
    return (cmb_pose_reading){name, kind, ego->time, cmb_pose3_of(ego->pose), {.qw = 1}, sigma, turn};
}

static void take_inputs(poses *self, const cmb_host *host, cmb_error *error)
{
    if (host->fresh(host, self->odometry)) {
        const cmb_pose now = self->odometry->pose, last = self->last_odometry;
        double root = sqrt(SHORTEST_STEP + cmb_distance(cmb_place(now), cmb_place(last)) +
                           fabs(cmb_wrap(now.yaw - last.yaw)));
        cmb_pose_reading reading = reading_of(self->odometry, "odometry", CMB_READING_ODOMETRY,
                                              self->position_walk * root, self->yaw_walk * root);
        fusion_take(&self->fusion, &reading, error);
        self->last_odometry = now;
    }
    if (host->fresh(host, self->fix)) {
        cmb_pose_reading reading =
            reading_of(self->fix, "fix", CMB_READING_POSE, self->fix_sigma, self->fix_yaw_sigma);
        fusion_take(&self->fusion, &reading, error);
    }
    for (const cmb_message *from = self->readings.items; from < self->readings.items + self->readings.count;
         from++) {
        const cmb_pose_readings *arrived = from->data;
        for (size_t i = 0; from->fresh && i < arrived->count; i++)
            fusion_take(&self->fusion, &arrived->items[i], error);
    }
}

static void tell_ego(poses *self)
{
    const smoother *chain = &self->fusion.chain;
    const pose_state *now = &chain->states[chain->count - 1];
    cmb_ego ego = self->odometry ? *self->odometry : (cmb_ego){0};
    ego.time = now->time;
    ego.pose = cmb_pose3_flat(smoother_pose(chain, chain->count - 1));
    if (chain->count > 1 && !self->odometry) {
        cmb_pose moved = cmb_pose3_flat(cmb_pose3_relative(now[-1].pose, now->pose));
        double seconds = now->time - now[-1].time;
        ego.speed = copysign(hypot(moved.x, moved.y), moved.x) / seconds;
        ego.yaw_rate = moved.yaw / seconds;
        ego.acceleration = self->told > 1 ? (ego.speed - self->ego->speed) / seconds : 0;
    }
    *self->ego = ego;
    self->told = chain->count;
}

static cmb_status step(void *state, const cmb_host *host)
{
    poses *self = state;
    cmb_error error = {0};
    take_inputs(self, host, &error);
    if (cmb_failed(&error))
        return cmb_refuse(host, "%s", error.text);
    if (!fusion_update(&self->fusion))
        return cmb_fail(host, "the graph is singular; its sigmas may be too far apart");
    if (self->fusion.chain.count == self->told)
        return CMB_IDLE;
    tell_ego(self);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    poses *self = state;
    smoother *chain = &self->fusion.chain;
    host->metric(host, "states", (double)chain->count);
    if (chain->count == 0)
        return cmb_refuse(host, "no odometry%s%s came, so there is no pose", *self->lead ? " named " : "",
                          self->lead);
    if (!chain->keeps_all)
        return CMB_OK;
    if (!smoother_solve_all(chain))
        return cmb_fail(host, "the whole graph is singular; its sigmas may be too far apart");
    for (size_t i = 0; i < chain->count; i++)
        CMB_PUSH(self->history->items, self->history->count,
                 (cmb_timed_pose){chain->states[i].time, smoother_pose(chain, i)});
    return CMB_OK;
}

static void destroy(void *state)
{
    poses *self = state;
    fusion_free(&self->fusion);
    free(self->history->items);
}

CMB_PLUGIN(
    poses, "fusion.poses",
    "The ego from odometries, poses and fixes that are out of step, in one graph of poses in space.",
    CMB_PARAMS(
        CMB_TEXT(
            poses, lead, "",
            "the odometry whose readings are the states; else the input `odometry`, or the first to come"),
        CMB_CHOICE(poses, alignment, "interpolate", "interpolate|nearest|stretch",
                   "how the other streams are brought to the states' times"),
        CMB_INT(poses, window, 10, 2, 10000, "states",
                "solved at each step; what comes later counts only in `history`"),
        CMB_REAL(poses, longest_gap, 0.5, 0, 100, "s", "between fixes that are interpolated"),
        CMB_REAL(poses, position_walk, 0.02, 1e-4, 10, "m/sqrt(m)", "error of `odometry`"),
        CMB_REAL(poses, yaw_walk, 0.002, 1e-5, 10, "rad/sqrt(m)", "likewise"),
        CMB_REAL(poses, fix_sigma, 0.1, 1e-4, 1000, "m", "error of `fix`"),
        CMB_REAL(poses, fix_yaw_sigma, 0.01, 1e-5, 100, "rad", "likewise")),
    CMB_INPUTS(CMB_MANY(poses, readings, cmb_pose_readings), CMB_OPTIONAL(poses, odometry, cmb_ego),
               CMB_OPTIONAL(poses, fix, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(poses, ego, cmb_ego), CMB_PORT(poses, history, cmb_pose_history)),
    CMB_METRICS(CMB_METRIC("states", "", "in the graph")), .start = start, .step = step, .finish = finish,
    .destroy = destroy);
