/* A simulated driver who follows the course by pure pursuit, within the steering's rate. Its states make
 * samples for tight bends, where few others can be steered. */
#ifndef PREDICTIVE_PURSUIT_H
#define PREDICTIVE_PURSUIT_H

#include "costs.h"

typedef struct {
    car_state state;
    trail trail;
    double lookahead; /* s */
    double gain;      /* times the curvature of the arc to that point */
    double width;     /* m, by which it keeps to the outside of a bend */
    double cornering; /* m/s^2 */
    double haste;     /* times the course's speed */
} pursuit;

/* Drives on for as long as one Dubins curve can stand for the track, but not beyond a time. */
void pursuit_advance(pursuit *self, const course *route, double until);

#endif
