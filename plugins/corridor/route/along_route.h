/* The corridor along a navigator's route:
 *   1. fit the route to the start and the goal (bearings.c);
 *   2. search the line that keeps best to it, to the road and to the lanes (search.c);
 *   3. cut the line where the road is no longer known, and open it to its lane's width. */
#ifndef CORRIDOR_ROUTE_ALONG_ROUTE_H
#define CORRIDOR_ROUTE_ALONG_ROUTE_H

#include "search.h"

#include <camber/corridor.h>
#include <camber/msg/motion.h>

typedef struct {
    bearings route;
    size_t mark; /* that the vehicle has come to */
    bool rests;  /* at the route's end */
    lane_index lanes;
    line_search search;
    const cmb_corridor *marked; /* the lane as markings alone tell it, or NULL */
    cmb_lane marked_lane;
    cmb_curve line;
    const arc_end **arcs;
} pilot;

/* The vehicle may be NULL. */
void route_along_bearings(pilot *self, const cmb_lanes *lanes, const cmb_grid *road, const cmb_ego *ego,
                          const cmb_vehicle *vehicle, double horizon, cmb_corridor *corridor);
void pilot_free(pilot *self);

#endif
