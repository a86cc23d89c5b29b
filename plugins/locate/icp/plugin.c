/* Localisation without GPS (Geneva, Eckenhoff and Huang 2017, IV-C). Their matches come from a thread, when
 * they are ready. Here each comes a set number of scans late, so that runs repeat. */
#include "../common/map_watch.h"
#include "../common/start_pose.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/msg/motion.h>
#include <camber/msg/places.h>

#define TRACKING_SIGMA 0.15     /* m, of the fused pose as a guess; each misfit adds as much again, */
#define TRACKING_YAW_SIGMA 0.03 /* rad */
#define MOST_DOUBT 5            /* up to so many times */

typedef struct {
    int delay;
    double least_fit, sigma, yaw_sigma;
    const cmb_survey *survey;
    const cmb_scan *scan;
    const cmb_ego *guess;
    const cmb_pose_readings *start;
    cmb_pose_readings *matches;
    scan_cloud prior, newest;
    double newest_time;
    cmb_pose_reading *queue; /* a ring of `delay` matches; of no sigma where there is none */
    size_t scans;
    map_watch watch;
} icp;

static void build_prior(icp *self)
{
    scan_cloud seen = {0};
    self->prior.count = 0;
    for (size_t i = 0; i < self->survey->count; i++) {
        scan_cloud_take(&seen, &self->survey->stations[i].scan);
        scan_cloud_add(&self->prior, &seen, self->survey->stations[i].pose);
    }
    scan_cloud_index(&self->prior);
    free(seen.points);
}

/* Of the scan before, for which the fusion has given its pose by now. */
static cmb_pose_reading match_newest(icp *self, const cmb_host *host)
{
    if (self->newest.count == 0 || !self->guess)
        return (cmb_pose_reading){0};
    const cmb_ego *ego = self->guess;
    double late = self->newest_time - ego->time, doubt = fmin(1 + (double)self->watch.misfits, MOST_DOUBT);
    cmb_pose believed = cmb_pose_compose(ego->pose, (cmb_pose){ego->speed * late, 0, ego->yaw_rate * late});
    pose_guess guess = {believed, doubt * TRACKING_SIGMA, doubt * TRACKING_YAW_SIGMA};
    if (self->scans == 1)
        guess = start_pose(self->start, believed);
    scan_match match = scan_match_around(&self->newest, &self->prior, guess);
    map_watch_note(&self->watch, match.fit >= self->least_fit, host);
    if (match.fit < self->least_fit)
        return (cmb_pose_reading){0};
    /* Along a corridor a scan says little, and a reading has one sigma for all ways. */
    const double *h = match.information, weakest = (h[0] + h[3] - hypot(h[0] - h[3], 2 * h[1])) / 2;
    return (cmb_pose_reading){NULL,
                              CMB_READING_POSE,
                              self->newest_time,
                              cmb_pose3_of(match.pose),
                              {.qw = 1},
                              hypot(self->sigma, 1 / sqrt(weakest)),
                              self->yaw_sigma};
}

static cmb_status start(void *state, const cmb_host *host)
{
    icp *self = state;
    self->queue = CMB_NEW(cmb_pose_reading, (size_t)self->delay);
    CMB_PUSH(self->matches->items, self->matches->count,
             (cmb_pose_reading){.sensor = cmb_copy_text(host->node)});
    return host->wired(host, &self->guess)
               ? CMB_OK
               : cmb_refuse(host, "needs the fused ego of the last tick as its `guess`");
}

static cmb_status step(void *state, const cmb_host *host)
{
    icp *self = state;
    if (host->fresh(host, self->survey))
        build_prior(self);
    if (!host->fresh(host, self->scan))
        return CMB_IDLE;
    self->queue[self->scans % (size_t)self->delay] = match_newest(self, host);
    scan_cloud_take(&self->newest, self->scan);
    self->newest_time = self->scan->time;
    cmb_pose_reading due = self->queue[++self->scans % (size_t)self->delay];
    if (due.sigma == 0)
        return CMB_IDLE;
    due.sensor = self->matches->items->sensor;
    *self->matches->items = due;
    return CMB_OK;
}

static void destroy(void *state)
{
    icp *self = state;
    free(self->prior.points);
    free(self->newest.points);
    free(self->queue);
    cmb_message_free(&cmb_pose_readings_type, self->matches);
}

CMB_PLUGIN(icp, "locate.icp",
           "Poses for fusion.poses, from matching flat scans to the cloud of a survey. They arrive late.",
           CMB_PARAMS(CMB_INT(icp, delay, 1, 1, 1000, "scans",
                              "until a match arrives; keep it below the fusion's window"),
                      CMB_REAL(icp, least_fit, 0.35, 0, 1, "",
                               "the share of a scan that must lie on the cloud"),
                      CMB_REAL(icp, sigma, 0.03, 1e-4, 10, "m", "the cloud's own error"),
                      CMB_REAL(icp, yaw_sigma, 0.005, 1e-5, 1, "rad", "of a match")),
           CMB_INPUTS(CMB_PORT(icp, survey, cmb_survey), CMB_PORT(icp, scan, cmb_scan),
                      CMB_OPTIONAL(icp, guess, cmb_ego), CMB_OPTIONAL(icp, start, cmb_pose_readings)),
           CMB_OUTPUTS(CMB_PORT(icp, matches, cmb_pose_readings)), CMB_METRICS(MAP_WATCH_METRIC),
           .start = start, .step = step, .destroy = destroy);
