/* The task features: the spot's centre line L1 and its depth line L2, seen from a virtual sensor on the rear
 * axle. The unknowns are the speed along the gear and the yaw rate. */
#ifndef PARKING_TASK_H
#define PARKING_TASK_H

#include "solver.h"

#define TASK_ROWS 3

/* Equation (9): a line's direction, and how far it passes to the sensor's left. */
typedef struct {
    cmb_point direction;
    double distance;
} line_feature;

line_feature line_through(cmb_pose pose);

typedef struct {
    double gear;    /* 1 or -1 */
    double offset;  /* m, left of L1 */
    double heading; /* rad, by which driving makes the offset grow */
    double depth;   /* m, still to go to L2 */
} task_features;

/* `parked` is the parked rear axle's pose in the vehicle's frame. */
task_features task_features_of(cmb_pose parked, bool reverse);

/* The paper's figure 4: 0 up to `from`, 1 from `to` on, and smooth between. Either may be the larger. */
double smooth_weight(double value, double from, double to);

/* Equation (26). */
double speed_profile(double depth, double top_speed);

/* Fills the weighted residuals, and returns the curvature that they ask for. */
double task_rows(task_features features, bool parallel, double least_radius, double speed,
                 linear rows[TASK_ROWS]);

#endif
