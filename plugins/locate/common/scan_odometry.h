/* Corrects an odometry by matching each scan to the last few. */
#ifndef SCAN_ODOMETRY_H
#define SCAN_ODOMETRY_H

#include "scan_match.h"

enum { KEY_SCANS = 10 };

/* Start it zeroed. */
typedef struct {
    bool running;
    cmb_pose pose, odometry, key_pose;
    scan_cloud seen, keys[KEY_SCANS], recent; /* in the vehicle's frame; in the world; all keys, indexed */
    size_t key_count;
    double slip, way; /* m: the corrections and the way of late, which tell how good the odometry is */
} scan_odometry;

/* The first pose is the odometry's. */
scan_match scan_odometry_step(scan_odometry *self, const cmb_scan *scan, cmb_pose odometry);
void scan_odometry_free(scan_odometry *self);

#endif
