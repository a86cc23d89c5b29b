#include "scan_odometry.h"

#include <stdlib.h>

#define KEY_DISTANCE 0.4 /* m: a scan is kept once the vehicle has moved so far, */
#define KEY_TURN 0.25    /* rad: or turned so much */

/* What is expected of wheels: a least error, and what a metre or a radian adds. */
#define LEAST_SIGMA 0.01      /* m */
#define FIRST_SLIP 0.08       /* m; from then on it is learned from the corrections */
#define MOST_SLIP 0.25        /* m */
#define SLIP_MEMORY 30        /* m */
#define LEAST_YAW_SIGMA 0.02  /* rad */
#define YAW_SIGMA_GROWTH 0.05 /* rad */
#define MOST_YAW_SIGMA 0.15   /* rad; the headings that are tried lie this far apart */

static void keep(scan_odometry *self)
{
    scan_cloud *key = &self->keys[self->key_count++ % KEY_SCANS];
    key->count = self->recent.count = 0;
    scan_cloud_add(key, &self->seen, self->pose);
    for (size_t i = 0; i < KEY_SCANS; i++)
        scan_cloud_add(&self->recent, &self->keys[i], (cmb_pose){0});
    scan_cloud_index(&self->recent);
    self->key_pose = self->pose;
}

scan_match scan_odometry_step(scan_odometry *self, const cmb_scan *scan, cmb_pose odometry)
{
    if (!self->running)
        self->pose = self->odometry = odometry, self->slip = FIRST_SLIP, self->way = 1;
    cmb_pose moved = cmb_pose_relative(self->odometry, odometry);
    double way = hypot(moved.x, moved.y) + fabs(cmb_wrap(moved.yaw));
    pose_guess guess = {cmb_pose_compose(self->pose, moved),
                        LEAST_SIGMA + fmin(self->slip / self->way, MOST_SLIP) * way,
                        fmin(LEAST_YAW_SIGMA + YAW_SIGMA_GROWTH * way, MOST_YAW_SIGMA)};
    scan_cloud_take(&self->seen, scan);
    scan_match match = scan_match_around(&self->seen, &self->recent, guess);
    double kept = exp(-way / SLIP_MEMORY);
    self->slip = kept * self->slip + cmb_distance(cmb_place(match.pose), cmb_place(guess.pose));
    self->way = kept * self->way + way;
    self->running = true, self->pose = match.pose, self->odometry = odometry;

    moved = cmb_pose_relative(self->key_pose, self->pose);
    if (self->seen.count &&
        (!self->key_count || hypot(moved.x, moved.y) > KEY_DISTANCE || fabs(cmb_wrap(moved.yaw)) > KEY_TURN))
        keep(self);
    return match;
}

void scan_odometry_free(scan_odometry *self)
{
    for (size_t i = 0; i < KEY_SCANS; i++)
        free(self->keys[i].points);
    free(self->seen.points);
    free(self->recent.points);
}
