/* How fast to go where no map gives a limit. */
#ifndef CORRIDOR_ROUTE_PACE_H
#define CORRIDOR_ROUTE_PACE_H

#include <camber/curve.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>
#include <camber/msg/sensors.h>

/* The speed that reaches a goal so many metres away before its time has passed, with some to spare. */
double pace_for_goal(const cmb_goal *goal, double distance, double now);

/* The speed from which the vehicle can stop for someone who steps out from behind what the scan shows to
 * stand beside the line. The objects, which may be NULL, tell what moves. */
double pace_for_shadows(const cmb_scan *scan, const cmb_ego *ego, const cmb_vehicle *vehicle,
                        const cmb_objects *objects, const cmb_curve *line);

#endif
