/* The line that a vehicle could drive which keeps best to the road, the lanes and the route, by a beam search
 * over short arcs. It needs no links between lanes, so a junction that is half seen does not stop it. */
#ifndef CORRIDOR_ROUTE_SEARCH_H
#define CORRIDOR_ROUTE_SEARCH_H

#include "bearings.h"
#include "doubts.h"
#include "lane_index.h"

typedef struct {
    cmb_frame pose; /* of the rear axle */
    double curvature;
    double cost, outlook; /* the second is the part of the first that lies ahead */
    size_t mark;          /* of the route */
    int32_t parent;
} arc_end;

typedef struct {
    const bearings *route;
    const lane_index *lanes;
    cmb_grid_reader road;
    double half_width, front, sharpest; /* of the vehicle: m, m from the axle, 1/m */
    const cmb_curve *last_line;
    double stride, funnel; /* m, and m for each metre */

    doubts doubts;
    arc_end *ends; /* of all depths */
    size_t count;
    arc_end *offers;
    int32_t *cells;
} line_search;

/* Returns the last arc of the best line. */
const arc_end *search_line(line_search *self, arc_end start, double speed, double length);
void search_free(line_search *self);

#endif
