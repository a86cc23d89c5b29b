#include "relax.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

typedef struct {
    int rounds;
    double spacing;
    const cmb_survey *recorded;
    const cmb_scan *scan;
    const cmb_ego *odometry;
    const cmb_pose_readings *fixes;
    cmb_survey *survey;
    cmb_survey gathered;
} surveyor;

static cmb_status start(void *state, const cmb_host *host)
{
    const surveyor *self = state;
    if (host->wired(host, &self->recorded) ||
        (host->wired(host, &self->scan) && host->wired(host, &self->odometry)))
        return CMB_OK;
    return cmb_refuse(host, "needs a recorded survey, or scans and an odometry");
}

static cmb_status solve(surveyor *self, const cmb_survey *raw, const cmb_host *host)
{
    cmb_message_copy(&cmb_survey_type, self->survey, raw);
    bool solved = relax_survey(self->survey, self->rounds, host);
    cmb_message_free(&cmb_pose_readings_type, &self->survey->fixes);
    self->survey->fixes = (cmb_pose_readings){0};
    host->metric(host, "scans", (double)raw->count);
    return solved ? CMB_OK : cmb_fail(host, "the survey's graph is singular");
}

static void gather(surveyor *self, const cmb_host *host)
{
    cmb_survey *all = &self->gathered;
    for (size_t i = 0; host->fresh(host, self->fixes) && i < self->fixes->count; i++) {
        cmb_pose_reading fix = self->fixes->items[i];
        fix.sensor = NULL;
        CMB_PUSH(all->fixes.items, all->fixes.count, fix);
    }
    if (!self->odometry || !host->fresh(host, self->scan))
        return;
    cmb_station station = {.pose = self->odometry->pose};
    if (all->count) {
        cmb_pose moved = cmb_pose_relative(all->stations[all->count - 1].pose, station.pose);
        if (hypot(moved.x, moved.y) + fabs(cmb_wrap(moved.yaw)) < self->spacing)
            return;
    }
    cmb_message_copy(&cmb_scan_type, &station.scan, self->scan);
    CMB_PUSH(all->stations, all->count, station);
}

static cmb_status step(void *state, const cmb_host *host)
{
    surveyor *self = state;
    if (self->recorded && !self->recorded->count)
        return cmb_refuse(host, "the recorded survey has no scans; a folder of logs needs a survey.log");
    if (host->wired(host, &self->recorded))
        return host->fresh(host, self->recorded) ? solve(self, self->recorded, host) : CMB_IDLE;
    gather(self, host);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    surveyor *self = state;
    return self->gathered.count ? solve(self, &self->gathered, host) : CMB_OK;
}

static void destroy(void *state)
{
    surveyor *self = state;
    cmb_message_free(&cmb_survey_type, &self->gathered);
    cmb_message_free(&cmb_survey_type, self->survey);
}

CMB_PLUGIN(
    surveyor, "locate.survey",
    "Places a survey's scans by matching them and relaxing towards the fixes: a recorded survey at once, or "
    "else the run's own scans when it finishes.",
    CMB_PARAMS(CMB_INT(surveyor, rounds, 2, 0, 20, "", "of matching scans that lie near each other"),
               CMB_REAL(surveyor, spacing, 0.5, 0, 100, "m",
                        "between the run's own scans that are kept; a radian counts as a metre")),
    CMB_INPUTS(CMB_OPTIONAL(surveyor, recorded, cmb_survey), CMB_OPTIONAL(surveyor, scan, cmb_scan),
               CMB_OPTIONAL(surveyor, odometry, cmb_ego), CMB_OPTIONAL(surveyor, fixes, cmb_pose_readings)),
    CMB_OUTPUTS(CMB_PORT(surveyor, survey, cmb_survey)),
    CMB_METRICS(CMB_METRIC("scans", "", "that were placed")), .start = start, .step = step, .finish = finish,
    .destroy = destroy);
