/* The road prior of Fernández, Fernández-Llorca and Sotelo 2017, section 3.4. */
#ifndef PRIOR_H
#define PRIOR_H

#include <camber/cue.h>
#include <camber/lanes.h>

/* Each is uniform within ± so much. */
typedef struct {
    double position, heading, width;
} uncertainty;

/* A road's cross-section, seen from one of its lanes. */
typedef struct {
    int lanes;
    double left, right; /* m from that lane's centre to each edge */
} cross_section;

cross_section cross_section_of(const cmb_lanes *map, size_t lane);

enum { FIELD_SIDE = 128 }; /* cells of half a metre, from 8 m behind the camera */

/* How far each place around the camera lies outside the nearest road; negative inside. */
typedef struct {
    float distances[FIELD_SIDE][FIELD_SIDE];
} road_field;

/* False if no road is in the field. */
bool draw_roads(road_field *field, const cmb_lanes *map, cmb_pose camera);

/* The share of poses and widths under which each cell is road, with all roads wider by `widening`. */
void average_prior(float *prior, const road_field *field, uncertainty doubt, double widening);

#endif
