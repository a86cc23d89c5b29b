#ifndef DRAW_H
#define DRAW_H

#include <camber/msg/places.h>

typedef struct {
    double reach, spacing, resolution; /* m: of the rays that count, between the maps' centres, of a cell */
} map_sizes;

/* Cells along a map's side. */
double map_side(map_sizes sizes);

/* A square map around a centre, from the scans of every pass that came near it. */
cmb_occupancy_map draw_map(const cmb_survey *survey, cmb_point centre, map_sizes sizes);

#endif
