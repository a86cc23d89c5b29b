#include <camber/msg/truth.h>
#include <camber/path.h>
#include <camber/plugin.h>

#define REPORT_PERIOD 0.1 /* s */

typedef struct {
    const cmb_true_ego *ego;
    const cmb_path *path;
    const cmb_vehicle *vehicle;
    cmb_tracker tracker;
    cmb_ego last;
    bool running;
    double seconds, reported, fastest_seconds, distance;
    double error_squares, rate_squares, worst_error, worst_lateral; /* the squares are integrals over time */
} score;

static void report(score *self, const cmb_host *host)
{
    self->reported = self->seconds;
    host->metric(host, "error", self->tracker.error.lateral);
    host->metric(host, "rms_error", sqrt(self->error_squares / self->seconds));
    host->metric(host, "worst_error", self->worst_error);
    host->metric(host, "rms_steer_rate", sqrt(self->rate_squares / self->seconds));
    host->metric(host, "worst_lateral_acceleration", self->worst_lateral);
    host->metric(host, "distance", self->distance);
    if (self->fastest_seconds > 0)
        host->metric(host, "time_ratio", self->seconds / self->fastest_seconds);
}

static void add_step(score *self, const cmb_ego *ego)
{
    double seconds = ego->time - self->last.time, error = self->tracker.error.lateral;
    double travel = fabs(ego->speed + self->last.speed) / 2 * seconds;
    double bend = fmax(fabs(self->tracker.error.curvature), 1e-9);
    self->seconds += seconds;
    self->distance += travel;
    self->fastest_seconds +=
        travel / fmin(self->vehicle->max_speed, sqrt(self->vehicle->max_lateral_acceleration / bend));
    self->error_squares += error * error * seconds;
    self->rate_squares += cmb_square(ego->steer - self->last.steer) / seconds;
    self->worst_error = fmax(self->worst_error, fabs(error));
    self->worst_lateral = fmax(self->worst_lateral, fabs(ego->speed * ego->yaw_rate));
}

static cmb_status step(void *state, const cmb_host *host)
{
    score *self = state;
    const cmb_ego *ego = &self->ego->ego;
    if (cmb_tracker_update(&self->tracker, self->path, ego) && self->running && ego->time > self->last.time)
        add_step(self, ego);
    self->last = *ego;
    self->running = true;
    if (self->seconds > self->reported + REPORT_PERIOD - 1e-6)
        report(self, host);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    score *self = state;
    if (self->seconds > 0)
        report(self, host);
    return CMB_OK;
}

CMB_PLUGIN(
    score, "score.tracking",
    "Measures the rear axle's distance from a path, the steering rate, and the time over the least that "
    "the vehicle's speed and lateral limit allow.",
    CMB_INPUTS(CMB_TRUTH(score, ego, cmb_true_ego), CMB_PORT(score, path, cmb_path),
               CMB_PORT(score, vehicle, cmb_vehicle)),
    CMB_METRICS(CMB_METRIC("error", "m", "of the rear axle, left of the path"),
                CMB_METRIC("rms_error", "m", "over time"), CMB_METRIC("worst_error", "m", "to either side"),
                CMB_METRIC("rms_steer_rate", "rad/s", "of the wheels, over time"),
                CMB_METRIC("worst_lateral_acceleration", "m/s^2", "to either side"),
                CMB_METRIC("distance", "m", "driven so far"),
                CMB_METRIC("time_ratio", "",
                           "the time taken, over the least that the vehicle's limits allow")),
    .step = step, .finish = finish);
