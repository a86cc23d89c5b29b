/* From a chain of lines, whose curvature has steps, to what the vehicle can really drive. */
#ifndef PREDICTIVE_ROLLOUT_H
#define PREDICTIVE_ROLLOUT_H

#include <camber/path.h>

/* Drives a kinematic bicycle along a timed reference, within the steering's rate and lock. The plan has the
 * reference's times after the start's. */
void roll_out(const cmb_path *reference, cmb_waypoint start, const cmb_vehicle *vehicle, cmb_path *plan);

#endif
