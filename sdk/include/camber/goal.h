/* Whether a goal is reached. */
#ifndef CAMBER_GOAL_H
#define CAMBER_GOAL_H

#include <camber/geometry.h>
#include <camber/msg/motion.h>

CMB_BEGIN_DECLS

/* How far an angle lies outside an interval, modulo a turn; negative inside. */
double cmb_angle_excess(cmb_interval interval, double angle);

/* `centre` is the body's centre. */
bool cmb_goal_region_holds(const cmb_goal_region *region, double time, cmb_pose centre, double speed);

CMB_END_DECLS

#endif
