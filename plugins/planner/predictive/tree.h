/* RRT* (Karaman and Frazzoli 2011) in space and time. */
#ifndef PREDICTIVE_TREE_H
#define PREDICTIVE_TREE_H

#include "costs.h"
#include <camber/random.h>

#define NO_NODE SIZE_MAX
#define LONGEST_EDGE 5.0 /* s */

typedef struct {
    car_state state;
    cmb_point heading;
    trail trail;
    double cost;
    double ending; /* what a plan that ends here costs on top */
    size_t parent;
    line edge;
    bool in_goal;
} node;

typedef struct {
    const cost_map *costs;
    double end_time;
    bool guided; /* by reachability */
    node *nodes;
    size_t count, best;
} tree;

typedef struct {
    cmb_pose pose;
    double time;
    cmb_interval speed; /* within it, the speed is the one of least jerk */
    double acceleration;
} sample;

static inline sample sample_of(const car_state *exact)
{
    return (sample){exact->pose, exact->time, {exact->speed, exact->speed}, exact->acceleration};
}

static inline sample sample_at(cmb_pose pose, double time, cmb_interval speed)
{
    return (sample){pose, time, speed, 0};
}

void tree_plant(tree *self, car_state root, trail track);

/* Joins the sample to its cheapest parent, and rewires later nodes through it. NO_NODE if nothing reaches it.
 */
size_t tree_add(tree *self, const sample *wanted);

/* Adds a risk to the edge of the best plan that covers a time, and finds the best anew. */
void tree_distrust(tree *self, double time, double risk);

/* Whether the best plan reaches the goal or the horizon, with no collision and no missed goal. */
bool tree_is_solved(const tree *self);

#endif
