/* The constraint features, equations (14) to (25): distances that may shrink only ever more slowly. */
#ifndef PARKING_GUARDS_H
#define PARKING_GUARDS_H

#include "solver.h"
#include <camber/msg/sensors.h>
#include <camber/parking.h>

#define MOST_GUARDS 32

typedef struct {
    linear constraints[MOST_GUARDS];
    const char *causes[MOST_GUARDS]; /* to give if the vehicle is held by one */
    size_t count;
    double gear, margin;
} guards;

void guards_add(guards *self, linear constraint, const char *cause);

/* The body's corners against all around the spot, and the spot's corners against the body. */
void guards_add_spot(guards *self, const cmb_parking_spot *spot, const cmb_vehicle *vehicle);

/* On each side of the body, the nearest echo that the spot's surroundings do not explain. */
void guards_add_scan(guards *self, const cmb_scan *scan, const cmb_parking_spot *spot,
                     const cmb_vehicle *vehicle);

#endif
