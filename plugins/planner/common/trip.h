/* What the planners over open ground share: their ends, what is in the way, and the path that they write. */
#ifndef PLANNER_COMMON_TRIP_H
#define PLANNER_COMMON_TRIP_H

#include <camber/curve.h>
#include <camber/grid.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

/* For a plugin whose state has a member `trip`. */
// clang-format off
#define TRIP_PARAMS(owner)                                                                                   \
    CMB_REALS(owner, trip.goal, "", 0, 2, "m", "the target's x and y; else the destination"),                \
    CMB_REAL(owner, trip.speed, 1.4, 0.1, 40, "m/s", "of the path"),                                         \
    CMB_REAL(owner, trip.margin, 20, 1, 200, "m", "that the search may stray beyond both ends")
#define TRIP_PORT(owner, name, type, flags)                                                                  \
    {#name, &type##_type, CMB_OFFSET_(owner, trip.name, CMB_MEMBER_(owner, trip.name), type), flags}
#define TRIP_INPUTS(owner)                                                                                   \
    TRIP_PORT(owner, ego, cmb_ego, 0), TRIP_PORT(owner, destination, cmb_goal, CMB_PORT_OPTIONAL),           \
    TRIP_PORT(owner, vehicle, cmb_vehicle, CMB_PORT_OPTIONAL),                                               \
    TRIP_PORT(owner, obstacles, cmb_obstacles, CMB_PORT_OPTIONAL), TRIP_PORT(owner, road, cmb_road, CMB_PORT_OPTIONAL)
// clang-format on

typedef struct {
    cmb_reals goal;
    double speed, margin;
    const cmb_ego *ego;
    const cmb_goal *destination;
    const cmb_vehicle *vehicle;
    const cmb_obstacles *obstacles;
    const cmb_road *road;

    cmb_point start, target;
    cmb_bounds area; /* of the search */
    cmb_curve line;  /* that the planner lays from start to target */
    bool is_planned;
} trip;

/* In start: refuses a node that has no target. */
cmb_status trip_check(const trip *self, const cmb_host *host);

/* Sets the ends and the area, and empties the line. False if there is no target yet, or if the last line
 * still serves: the target is the same, the ego is near the line, and nothing has come in its way. */
bool trip_begin(trip *self, const cmb_host *host);

/* Whether the target lies beyond the margin of all that a map holds. One that holds nothing has no outside.
 */
bool trip_leaves(const trip *self, const cmb_grid *map);

/* A factor of a metre's cost: 1, more off the road, and infinite within an obstacle or too near it. */
double trip_hindrance(const trip *self, cmb_point place);

/* Makes the line a path that ends at rest; with a failure, the path is empty. */
void trip_end(trip *self, const char *failure, cmb_path *path, const cmb_host *host);

#define TRIP_OUTSIDE "the goal lies outside the area"
#define TRIP_WALLED_IN "no way leads to the goal: it is walled in"

#endif
