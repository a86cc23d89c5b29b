/* The ground that the vehicle should keep to. */
#ifndef CAMBER_MSG_CORRIDOR_H
#define CAMBER_MSG_CORRIDOR_H

#include <camber/msg/geometry.h>

typedef struct {
    cmb_point left, right;
} cmb_gate;

CMB_TYPE(cmb_gate, "camber.gate/1", "A cross section of a corridor.",
         CMB_NESTED(cmb_gate, left, cmb_point, ""), CMB_NESTED(cmb_gate, right, cmb_point, ""));

typedef struct {
    cmb_gate *gates;
    size_t count;
    double probability, speed_limit;
    const char *failure;
} cmb_corridor;

CMB_TYPE(cmb_corridor, "camber.corridor/1", "A strip of road to drive in.",
         CMB_ARRAY_OF(cmb_corridor, gates, count, cmb_gate, "in driving order; none if there is no corridor"),
         CMB_FIELD(cmb_corridor, probability, "", "that it is acceptable"),
         CMB_FIELD(cmb_corridor, speed_limit, "m/s", "0 if unknown"),
         CMB_FIELD(cmb_corridor, failure, "", "why it is missing or falls short; else empty"));

#endif
