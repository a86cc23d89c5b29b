/* Ground truth, for simulated sensors, scores and outputs. No estimator takes these. */
#ifndef CAMBER_MSG_TRUTH_H
#define CAMBER_MSG_TRUTH_H

#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>

typedef struct {
    cmb_ego ego;
} cmb_true_ego;

CMB_TRUTH_TYPE(cmb_true_ego, "camber.true_ego/1", "What the ego vehicle really does.",
               CMB_NESTED(cmb_true_ego, ego, cmb_ego, ""));

typedef struct {
    cmb_map map;
} cmb_true_road;

CMB_TRUTH_TYPE(cmb_true_road, "camber.true_road/1", "The road as it is. Written once.",
               CMB_NESTED(cmb_true_road, map, cmb_map, ""));

typedef struct {
    cmb_objects objects;
    cmb_obstacles obstacles;
    cmb_signals signals;
    double friction, visibility;
} cmb_true_world;

CMB_TRUTH_TYPE(cmb_true_world, "camber.true_world/1", "All that surrounds the ego vehicle now.",
               CMB_NESTED(cmb_true_world, objects, cmb_objects, ""),
               CMB_NESTED(cmb_true_world, obstacles, cmb_obstacles, ""),
               CMB_NESTED(cmb_true_world, signals, cmb_signals, ""),
               CMB_FIELD(cmb_true_world, friction, "", "between tyre and road"),
               CMB_FIELD(cmb_true_world, visibility, "", "the share of their range that sensors keep"));

#endif
