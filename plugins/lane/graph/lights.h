/* Projections from traffic lights, section III-B.2: the lanes that are usual around one. */
#ifndef LIGHTS_H
#define LIGHTS_H

#include "window.h"

#include <camber/msg/lanes.h>
#include <camber/table.h>

/* In the light's frame. */
typedef struct {
    cmb_point from, to;
    double probability;
} usual_lane;

typedef struct {
    usual_lane *lanes;
    size_t count;
} light_pattern;

/* From a table as scripts/learn-lights.lua writes it. */
bool read_light_pattern(light_pattern *pattern, const cmb_value *table, cmb_error *error);

/* Projects each light once, when it first comes within range. */
void project_lights(window *frame, const light_pattern *pattern, const cmb_signals *signals,
                    cmb_bounds within);

#endif
