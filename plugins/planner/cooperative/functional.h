/* The paper's evaluation functionals (figure 3): what one property of a trajectory costs. */
#ifndef COOPERATIVE_FUNCTIONAL_H
#define COOPERATIVE_FUNCTIONAL_H

#include <camber/geometry.h>

#define INFEASIBLE 1e5 /* the threshold T_inf */

/* Deviations from the optimum, to one side. */
typedef struct {
    double comfortable; /* costs 1, the threshold T_comf */
    double discomfort;  /* from here the cost rises faster */
    double infeasible;  /* costs INFEASIBLE */
    double margin;      /* before that, over which the cost climbs to it */
} zones;

typedef struct {
    double pleasantness; /* comfort and discomfort, which a right of way scales up */
    double infeasibility;
} rating;

static inline void rate(rating *sum, double weight, double deviation, zones side)
{
    const double discomfort_factor = 10;
    double beyond = deviation - side.discomfort,
           climb = fmin(deviation - side.infeasible + side.margin, 2 * side.margin);
    if (deviation <= 0)
        return;
    sum->pleasantness += weight * cmb_square(deviation / side.comfortable);
    if (beyond > 0)
        sum->pleasantness += weight * discomfort_factor * cmb_square(beyond / side.comfortable);
    if (climb > 0)
        sum->infeasibility +=
            weight * INFEASIBLE * cmb_square(climb / side.margin) * exp(climb - side.margin);
}

#endif
