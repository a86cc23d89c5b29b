/* One frame's alignment and unification, sections III-C and III-D. Its pose graph holds only the new
 * projections and the nodes near them, so its cost does not grow with the drive. */
#ifndef WINDOW_H
#define WINDOW_H

#include "space.h"

#include <camber/pose_graph.h>

typedef enum { FROM_VEHICLE, FROM_CAMERA, FROM_MAP, FROM_LIGHT, FROM_LANDMARK, FROM_ROAD } source;

/* A node of a projection. */
typedef struct {
    source from;
    cmb_pose pose;    /* in the world, by the ego's pose as it was measured */
    double deviation; /* m, across the lane */
    double existence;
    double width, speed_limit; /* 0 if unknown */
    size_t number;             /* along its projection */
    int64_t maker;
    bool sensed; /* from the ego, and so tied to its pose */
} station;

/* Standard deviations: along, across and of the heading. */
typedef struct {
    double along, across, yaw;
} spread;

typedef struct {
    station given;
    int32_t node, variable;
    size_t association; /* the constraint */
    double weight;      /* with which it was merged */
} entry;

typedef struct {
    double lane_width, drift;
    space *space;
    cmb_pose_graph graph;
    uint64_t number;
    entry *entries;
    size_t entry_count;
    node_list members;

    int32_t ego, map; /* variables, or NONE */
    cmb_pose measured_ego;
} window;

void window_begin(window *self);
void window_free(window *self);

/* `from` and `to` are variables. With a tolerance, dynamic covariance scaling may switch it off. */
size_t window_constrain(window *self, int32_t from, int32_t to, cmb_pose measured, spread deviation,
                        double tolerance);

/* Where a pose that was sensed lies, by the ego's estimated pose. */
cmb_pose window_correct(const window *self, cmb_pose sensed);

/* Associates a station with a node, which it makes if need be, and returns that node. `last` is the node of
 * the projection's station before. */
int32_t window_add(window *self, const station *given, int32_t last);

/* Takes a node in with no new observation, so that it follows its constraints. */
void window_include(window *self, int32_t node);

/* Optimises, and merges the stations into their nodes. */
void window_solve(window *self);

/* constraints.c: those of the members among each other, with their priors and with the map. */
void constrain_members(window *self);

#endif
