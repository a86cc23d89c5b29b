/* From a set of correspondences to a pose, and whether to believe it. */
#ifndef VERDICT_H
#define VERDICT_H

#include "../common/scan_cloud.h"
#include "graph.h"

#include <camber/msg/places.h>

typedef struct {
    cmb_pose pose;
    double score; /* log odds against a fit by chance */
    size_t inliers;
} placement;

typedef struct {
    uint32_t vertex, votes;
    double yaw;
} rival_seed;

/* Start it zeroed, but for its first four members. */
typedef struct {
    int least, rivals;
    double margin;
    double tolerance;
    cmb_landmarks map, view; /* not its own */
    scan_cloud index;        /* of the map */
    cmb_point *pairs;
    rival_seed *seeds;
    placement *placements;
    size_t placement_count;
} verdict;

void verdict_set_map(verdict *self, cmb_landmarks map);

/* The best pose for a view, from a set of the graph's vertices. True if it is to be believed. */
bool verdict_judge(verdict *self, cmb_landmarks view, const sparse_graph *graph, const uint32_t *set,
                   size_t size, cmb_pose *pose);
void verdict_free(verdict *self);

#endif
