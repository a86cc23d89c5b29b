/* From arcs to a timed path that the steering can follow. */
#ifndef PARKING_TRAJECTORY_H
#define PARKING_TRAJECTORY_H

#include "manoeuvre.h"

/* Replaces the steps of curvature by clothoids, each as long as the obstacles allow, and corrects the arcs'
 * lengths so that the goal is still met. The result is short arcs. Where a step is left, the car will stop.
 */
void trajectory_smooth(const manoeuvre *way, const space *world, cmb_pose start, cmb_pose goal,
                       manoeuvre *smooth);

/* From rest to rest, within the vehicle's limits. The start's pose, time and steering count. */
void trajectory_time(const manoeuvre *smooth, const cmb_vehicle *vehicle, double top_speed,
                     const cmb_ego *start, cmb_path *path);

#endif
