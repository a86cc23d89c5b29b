/* The chance of meeting an obstacle, (6), and the safety score, (9). */
#ifndef PROBLP_DANGER_H
#define PROBLP_DANGER_H

#include "../common/crowd/manoeuvre.h"

#define CONCERN 1.5 /* m, beyond which the chance is taken as 0 */

/* For a gap to where a mover is predicted to be, so many seconds ahead. */
double obstacle_chance(double gap, double ahead);

/* The gap at which that chance is `cutoff`. */
double gap_of_chance(double cutoff, double ahead);

/* It may stop at any value below `floor`. */
double safety_score(const manoeuvre *candidate, const local_planner *world, double floor);

#endif
