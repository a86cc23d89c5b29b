/* Lays a flat scan on a cloud: ICP from points to lines (Censi 2008), held by a guess. */
#ifndef SCAN_MATCH_H
#define SCAN_MATCH_H

#include "scan_cloud.h"

typedef struct {
    cmb_pose pose;
    double sigma, yaw_sigma; /* m, rad */
} pose_guess;

typedef struct {
    cmb_pose pose;
    double information[6]; /* in the pose's own frame, as a cmb_constraint has it */
    double fit;            /* about the share of the points that lie on the cloud */
} scan_match;

/* From the guess alone; or also from headings around it, and of a poor guess from places around it. */
scan_match scan_match_near(const scan_cloud *scan, const scan_cloud *indexed, pose_guess guess);
scan_match scan_match_around(const scan_cloud *scan, const scan_cloud *indexed, pose_guess guess);

#endif
