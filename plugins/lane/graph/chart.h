/* Projections from a road map, section III-B.1c. The map as a whole is a pose of the graph, so what is seen
 * near the ego also corrects its lanes out of sight. */
#ifndef CHART_H
#define CHART_H

#include "window.h"

#include <camber/msg/lanes.h>

enum { SHIFT_STEPS = 12, SHIFTS = 2 * SHIFT_STEPS + 1 }; /* to each side, of half a metre */

typedef struct {
    cmb_pose pose;
    double width, speed_limit;
    int32_t lane, next_in_cell;
    bool first, last;    /* of its lane */
    int32_t epoch, node; /* when it was projected, and to what */
} chart_point;

typedef struct {
    chart_point *points; /* lane after lane */
    size_t count;
    int32_t *starts; /* each lane's first point, or NONE */
    cmb_grid cells;
    cmb_point shift; /* by which the map is moved to fit */
    float support[SHIFTS][SHIFTS];
    node_list near;
} chart;

void chart_load(chart *self, space *known, const cmb_lanes *lanes);
void chart_free(chart *self);

/* Gives the window the map's pose, and the lanes within range of a place that it has not had yet. */
void chart_begin(chart *self, window *frame);
void chart_project(chart *self, window *frame, const cmb_lanes *lanes, cmb_bounds bounds);

/* Gauss-Newton cannot jump a lane. So each pose seen also votes for the shifts that put a lane of the map
 * under it, and when another shift clearly wins, the map is projected anew. */
void chart_vote(chart *self, cmb_pose seen, double weight);
void chart_end(chart *self, window *frame);

#endif
