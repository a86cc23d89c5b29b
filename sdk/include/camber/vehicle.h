/* A vehicle's file, its body, and how it moves: a bicycle model, dynamic if the vehicle has a mass. */
#ifndef CAMBER_VEHICLE_H
#define CAMBER_VEHICLE_H

#include <camber/error.h>
#include <camber/geometry.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>

CMB_BEGIN_DECLS

#define CMB_GRAVITY 9.81 /* m/s^2 */

/* The INI file's keys are the message's fields. Free the name, after a failure too. */
bool cmb_vehicle_read(const char *path, cmb_vehicle *vehicle, cmb_error *error);

/* The body of a vehicle whose rear axle is at a pose, as corners and as a box with the id -1. */
void cmb_vehicle_corners(const cmb_vehicle *vehicle, cmb_pose pose, cmb_point corners[4]);
cmb_object cmb_vehicle_box(const cmb_vehicle *vehicle, cmb_pose pose, double speed);

/* The rear axle of a vehicle whose body has this centre. */
cmb_pose cmb_vehicle_axle(const cmb_vehicle *vehicle, cmb_pose centre);

/* In a steady turn: tan(steer) / curvature, which understeer makes longer than the wheelbase. */
double cmb_vehicle_turning_length(const cmb_vehicle *vehicle, double speed);

/* In a steady turn: the wheels' angle, and by how much the nose points left of the rear axle's track. */
double cmb_vehicle_steer_for(const cmb_vehicle *vehicle, double curvature, double speed);
double cmb_vehicle_slip(const cmb_vehicle *vehicle, double curvature, double speed);

/* Seconds by which the track's curvature lags a steering command. */
double cmb_vehicle_delay(const cmb_vehicle *vehicle, double speed);

typedef struct {
    cmb_ego ego;
    double side_speed; /* m/s, of the rear axle, left positive */
} cmb_bicycle;

/* Holds the commands for some seconds, within the limits of the vehicle and of the road's friction. A
 * vehicle that comes to rest stays so until the next call. */
void cmb_bicycle_drive(cmb_bicycle *bicycle, const cmb_vehicle *vehicle, double friction, double steer,
                       double acceleration, double seconds);

/* Where the ego is at a time near its own, if it keeps its speed and yaw rate. */
static inline cmb_pose cmb_ego_pose_at(const cmb_ego *ego, double time)
{
    double turn = ego->yaw_rate * (time - ego->time), travel = ego->speed * (time - ego->time);
    cmb_pose moved = {travel * cos(turn / 2), travel * sin(turn / 2), turn};
    return time == ego->time ? ego->pose : cmb_pose_compose(ego->pose, moved);
}

CMB_END_DECLS

#endif
