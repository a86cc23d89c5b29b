/* What it costs to drive over the ground: (5.5) and (5.7) of the thesis. */
#ifndef PLANNER_FRINGE_TERRAIN_H
#define PLANNER_FRINGE_TERRAIN_H

#include <camber/grid.h>
#include <camber/msg/corridor.h>
#include <camber/msg/lanes.h>
#include <camber/msg/objects.h>

typedef struct {
    double road_cost, lane_cost; /* J and L */
    double least_probability;
    double blind_range; /* m around the start, where road need not have been seen */
    double half_width, body_length;
    cmb_point start;
    cmb_grid_reader road;
    const cmb_obstacles *obstacles;
    const cmb_corridor *corridor;
    cmb_grid directions; /* of the lanes: a unit vector's x and y, and the search that wrote them */
    float search;
} terrain;

/* Lays out the lanes within `range` of the start, for the next search. */
void terrain_set_lanes(terrain *self, const cmb_lanes *lanes, double range);

/* An arc_cost. */
double terrain_cost(void *context, cmb_pose from, double curvature, double length);

#endif
