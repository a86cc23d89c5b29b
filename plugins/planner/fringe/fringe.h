/* Fringe Search (Björnsson et al. 2005) over a tree of arcs: section 5.8 of the thesis. */
#ifndef PLANNER_FRINGE_FRINGE_H
#define PLANNER_FRINGE_FRINGE_H

#include <camber/geometry.h>

typedef struct {
    double speed, slowing, step_time; /* V0, B and T0 of (5.4) */
    double turn_cost;                 /* K */
    double target_deviation;          /* m */
    double max_curvature;             /* 1/m */
    int budget;                       /* of expansions */
} fringe_settings;

typedef struct {
    cmb_pose pose;
    double curvature, length; /* of the arc that leads here */
    double cost, estimate;    /* C(n) so far, and Y(n) */
    int32_t parent;
    int32_t turning; /* the yaw rate, in steps */
    bool outdone;    /* a cheaper node has reached the same state */
} fringe_node;

/* The terms of (5.8) for the ground under an arc; INFINITY makes it a dead end. */
typedef double arc_cost(void *context, cmb_pose from, double curvature, double length);

typedef enum { TARGET_REACHED, START_BLOCKED, ALL_DEAD_ENDS, BUDGET_SPENT } fringe_outcome;

typedef struct {
    int32_t *items;
    size_t count;
} node_list;

typedef struct {
    uint64_t state;
    int32_t node; /* from 1 */
} visit;

/* Zero it once; its memory serves every search. */
typedef struct {
    fringe_settings settings;
    arc_cost *ground;
    void *context;

    fringe_node *nodes; /* the first is the start */
    size_t node_count;
    int32_t best; /* in the target, or else the nearest to it */
    double final_cost;
    int expansions;

    cmb_point target;
    node_list now, later;
    visit *visits;
    size_t visit_slots;
} fringe;

fringe_outcome fringe_search(fringe *self, cmb_pose start, double curvature, cmb_point target);
void fringe_free(fringe *self);

/* (5.4), as a speed. */
double fringe_speed(const fringe_settings *settings, int32_t turning);

#endif
