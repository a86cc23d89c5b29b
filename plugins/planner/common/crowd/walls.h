/* What does not move, as line segments: the outlines of obstacles, and the edge of the ground to keep to. */
#ifndef PLANNER_CROWD_WALLS_H
#define PLANNER_CROWD_WALLS_H

#include <camber/geometry.h>
#include <camber/msg/lanes.h>
#include <camber/msg/objects.h>

typedef struct {
    cmb_point from, to;
    bool is_solid; /* else it bounds the ground, which the body may overhang */
} wall;

/* Start it zeroed, set the count to 0 to reuse it, and free the items. */
typedef struct {
    wall *items;
    size_t count;
} walls;

void walls_add_outline(walls *self, cmb_polygon outline);

/* The outlines of the map's areas, less the seams between them. */
void walls_add_ground(walls *self, const cmb_map *map);
void walls_add_near(walls *self, const walls *from, cmb_point place, double reach);

/* Anywhere, if there is no map or it has no areas. */
bool is_on_ground(const cmb_map *map, cmb_point place);

double wall_distance(const wall *self, cmb_point from, cmb_point to);

/* Whether a straight way keeps `margin` from solid walls and half of it from the others. Where an end is
 * nearer than that already, the way need only come no nearer. */
bool walls_let_pass(const walls *self, cmb_point from, cmb_point to, double margin);

#endif
