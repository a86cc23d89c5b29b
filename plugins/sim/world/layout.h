/* From the roads and junctions of a Lua scene to lanes. A junction cuts the roads that reach into its
 * circle, and joins the cut ends. */
#ifndef SIM_WORLD_LAYOUT_H
#define SIM_WORLD_LAYOUT_H

#include "scene.h"

/* Lanes that lie side by side in one direction; the first is next to the road's middle. */
typedef struct {
    int32_t first, count;
} lane_group;

/* The end of a road at a junction. */
typedef struct {
    const char *road;
    lane_group in, out;
    cmb_point edges[2];
} junction_arm;

typedef struct {
    const cmb_value *source;
    cmb_point centre;
    double radius;
    junction_arm *arms;
    size_t arm_count;
} junction;

/* Adds the junction's lanes, surface, signs and lights. */
void junction_build(scene *self, const junction *crossing, cmb_error *error);

#endif
