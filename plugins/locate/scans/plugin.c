#include "../common/scan_odometry.h"

#include <camber/msg/motion.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_scan *scan;
    const cmb_ego *odometry;
    cmb_ego *ego;
    scan_odometry matcher;
} scans;

static cmb_status step(void *state, const cmb_host *host)
{
    scans *self = state;
    scan_odometry *matcher = &self->matcher;
    if (host->fresh(host, self->scan) || !matcher->running)
        host->metric(host, "fit", scan_odometry_step(matcher, self->scan, self->odometry->pose).fit);
    *self->ego = *self->odometry;
    self->ego->pose =
        cmb_pose_compose(matcher->pose, cmb_pose_relative(matcher->odometry, self->odometry->pose));
    return CMB_OK;
}

static void destroy(void *state)
{
    scan_odometry_free(&((scans *)state)->matcher);
}

CMB_PLUGIN(scans, "locate.scans", "An odometry, corrected by matching each flat scan to the last few.",
           CMB_INPUTS(CMB_PORT(scans, scan, cmb_scan), CMB_PORT(scans, odometry, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(scans, ego, cmb_ego)),
           CMB_METRICS(CMB_METRIC("fit", "", "the share of the scan that lies on the last ones")),
           .step = step, .destroy = destroy);
