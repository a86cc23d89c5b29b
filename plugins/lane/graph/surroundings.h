/* The ego's pose, and the projections from what it senses besides vehicles. */
#ifndef SURROUNDINGS_H
#define SURROUNDINGS_H

#include "window.h"

#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>

typedef struct {
    double deviation; /* m, of a measured position */
    bool started;
    cmb_ego measured;
    cmb_pose estimate;
} ego_filter;

/* Sections III-C.2a and b: the ego's pose, tied to its measurement and by odometry to its last estimate. */
void project_ego(ego_filter *self, window *frame, const cmb_ego *ego);

/* Section III-B.1d: the middle between the lines on both sides of the ego. Gives its first station. */
bool project_ego_lane(window *frame, const cmb_markings *markings, cmb_pose ego, cmb_pose *first);

/* Section III-B.1b: corners and poles as landmarks for the ego's pose. */
void project_landmarks(window *frame, const cmb_obstacles *obstacles, const cmb_signals *signals,
                       double range);

/* Section III-C.4: blocks the nodes in and before the obstacles, for a while. */
void cut_at_obstacles(space *known, const cmb_obstacles *obstacles, cmb_bounds within);

#endif
