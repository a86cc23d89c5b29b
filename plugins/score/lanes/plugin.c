#include "matching.h"

#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

#define MOVING 1.0     /* m/s */
#define HALF_LANE 1.75 /* m: the error of a frame with no ego lane, and the most of any */

typedef struct {
    double reach, angle, settling;
    const cmb_lanes *lanes;
    const cmb_true_road *truth;
    const cmb_true_ego *true_ego;
    const cmb_objects *objects;
    const cmb_ego *ego;
    stations traffic;
    double first_time, frames, errors, lost;
    bool started;
} lane_score;

static void visit(lane_score *self, cmb_pose pose, double speed)
{
    if (speed > MOVING && isfinite(pose.x + pose.y + pose.yaw))
        CMB_PUSH(self->traffic.poses, self->traffic.count, pose);
}

static void score_ego_offset(lane_score *self, const cmb_host *host)
{
    const cmb_lanes *truth = &self->truth->map.lanes;
    cmb_pose pose = self->true_ego->ego.pose;
    cmb_lane_foot own;
    if (cmb_lanes_locate(truth, pose, HALF_LANE, &own) < 0)
        return;
    self->frames++;
    self->lost += self->lanes->ego_lane < 0;
    self->errors +=
        self->lanes->ego_lane < 0 ? HALF_LANE : fmin(fabs(self->lanes->ego_offset - own.offset), HALF_LANE);
    host->metric(host, "ego_error", self->errors / self->frames);
    host->metric(host, "ego_lost", 100 * self->lost / self->frames);
}

static cmb_status step(void *state, const cmb_host *host)
{
    lane_score *self = state;
    self->first_time = self->started ? self->first_time : host->time;
    self->started = true;
    for (size_t i = 0; self->objects && host->fresh(host, self->objects) && i < self->objects->count; i++)
        if (cmb_is_motor_vehicle(&self->objects->items[i]))
            visit(self, self->objects->items[i].pose, self->objects->items[i].speed);
    const cmb_ego *ego = self->true_ego ? &self->true_ego->ego : self->ego;
    if (ego)
        visit(self, ego->pose, ego->speed);
    if (self->true_ego && host->fresh(host, self->lanes) && host->time >= self->first_time + self->settling)
        score_ego_offset(self, host);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    lane_score *self = state;
    if (!self->lanes || !self->truth || !self->truth->map.lanes.count)
        return CMB_OK;
    stations truth = {0}, guess = {0};
    add_stations(&truth, &self->truth->map.lanes);
    add_stations(&guess, self->lanes);
    lane_scores scores = match_lanes(&truth, &guess, &self->traffic, self->reach, self->angle);
    host->metric(host, "precision", scores.precision);
    host->metric(host, "recall", scores.recall);
    host->metric(host, "f1", scores.f1);
    host->metric(host, "offset", scores.offset);
    free(truth.poses);
    free(guess.poses);
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((lane_score *)state)->traffic.poses);
}

CMB_PLUGIN(
    lane_score, "score.lanes",
    "Scores the last lanes in %, recall being over the lanes that traffic used; and, given the true ego, the "
    "mean error of its distance to the lane's centre.",
    CMB_PARAMS(CMB_REAL(lane_score, reach, 1, 0.01, 5, "m", "within which two points of centre lines match"),
               CMB_REAL(lane_score, angle, CMB_PI / 6, 0.01, CMB_PI, "rad", "likewise, for their headings"),
               CMB_REAL(lane_score, settling, 0, 0, 1e6, "s", "before the ego's distance counts")),
    CMB_INPUTS(CMB_PORT(lane_score, lanes, cmb_lanes), CMB_TRUTH(lane_score, truth, cmb_true_road),
               CMB_OPTIONAL_TRUTH(lane_score, true_ego, cmb_true_ego),
               CMB_OPTIONAL(lane_score, objects, cmb_objects), CMB_OPTIONAL(lane_score, ego, cmb_ego)),
    CMB_METRICS(CMB_METRIC("precision", "%", "of the found centre lines that match a true one"),
                CMB_METRIC("recall", "%", "of the true centre lines with traffic that were found"),
                CMB_METRIC("f1", "%", "the harmonic mean of precision and recall"),
                CMB_METRIC("offset", "m", "the mean distance between matched centre lines"),
                CMB_METRIC("ego_error", "m", "the mean error of the ego's distance to its lane's centre"),
                CMB_METRIC("ego_lost", "%", "of frames with no ego lane")),
    .step = step, .finish = finish, .destroy = destroy);
