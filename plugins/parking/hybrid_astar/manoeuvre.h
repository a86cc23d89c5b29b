/* A way from pose to pose as a list of arcs, what it costs, and how it is shortened. */
#ifndef PARKING_MANOEUVRE_H
#define PARKING_MANOEUVRE_H

#include "space.h"

typedef struct {
    arc *arcs;
    size_t count;
} manoeuvre;

typedef struct {
    double radius;     /* m, of the tightest turn */
    double gear_cost;  /* m, for a change of gear */
    double steer_cost; /* m, for turning the wheels from straight to full lock */
} tariff;

/* Joins the arc to the last one where they are alike. */
void manoeuvre_add(manoeuvre *self, arc motion);

/* `before` has no length at the start. */
double arc_cost(const tariff *prices, arc before, arc motion);
double arcs_cost(const tariff *prices, arc before, const arc *arcs, size_t count, arc after);

/* The cheapest free one among the few cheapest Reeds-Shepp curves, if it costs less than `most`. Returns its
 * cost, or INFINITY. */
double find_curve(const space *world, const tariff *prices, cmb_pose from, cmb_pose to, arc before, arc after,
                  double most, rs_curve *found);

/* Replaces stretches by cheaper curves. */
void manoeuvre_shorten(manoeuvre *self, const space *world, const tariff *prices, cmb_pose start);

#endif
