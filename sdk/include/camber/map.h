/* Building a map's shapes, as formats and simulators do. What these return or add is the caller's to free. */
#ifndef CAMBER_MAP_H
#define CAMBER_MAP_H

#include <camber/lanes.h>

CMB_BEGIN_DECLS

/* A copy of the points; and a circle, as 24 corners. */
cmb_polygon cmb_polygon_of(const cmb_point *points, size_t count);
cmb_polygon cmb_polygon_around(cmb_point centre, double radius);

/* A lane with no point, successor or neighbour. It moves when another is added. */
cmb_lane *cmb_map_add_lane(cmb_map *map);

/* Adds the road between two edges of `count` points each, in pieces that are quick to search. */
void cmb_map_pave(cmb_map *map, const cmb_point *left, const cmb_point *right, size_t count);

/* Adds the road under a lane, at its width. */
void cmb_map_pave_lane(cmb_map *map, const cmb_lane *lane);

/* Extends a lane by a smooth bend between two poses, with a point about every metre. The end is left out. */
void cmb_lane_bend(cmb_lane *lane, cmb_pose from, cmb_pose to, double width);

CMB_END_DECLS

#endif
