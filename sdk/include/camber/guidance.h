/* What steering and speed controllers share: the errors to remove, with the vehicle's slip and delay allowed
 * for, and the acceleration that follows a path. */
#ifndef CAMBER_GUIDANCE_H
#define CAMBER_GUIDANCE_H

#include <camber/path.h>
#include <camber/vehicle.h>

CMB_BEGIN_DECLS

/* Start with zeros. The signs are such that one law steers in both gears. */
typedef struct {
    cmb_tracker tracker;
    double lateral;   /* m, left of the path */
    double heading;   /* rad, by which the rear axle's course makes `lateral` grow */
    double curvature; /* 1/m, of the path where a command given now takes effect */
    double slip;      /* rad, of the nose from the course, in the path's bend */
    double speed;     /* m/s, signed */
    double delay;     /* s, from a command to its effect */
    double period;    /* s, since the last update; 0 at the first */
    double time;
    bool running;
} cmb_guidance;

/* False if there is no path to follow. */
bool cmb_guidance_update(cmb_guidance *guidance, const cmb_path *path, const cmb_vehicle *vehicle,
                         const cmb_ego *ego);

/* The lateral error, limited so that a law that weighs the heading by `lever` (m) comes back from afar at an
 * angle from which it can straighten out. */
double cmb_guidance_offset(const cmb_guidance *guidance, double lever);

/* The wheels' angle for a curvature. Its departure from the path's is held to what the tyres bear. */
double cmb_guidance_steer(const cmb_guidance *guidance, const cmb_vehicle *vehicle, double curvature);

typedef struct {
    double lateral, speeding_up, braking; /* m/s^2, to plan with */
    double top_speed;                     /* m/s */
} cmb_pace;

/* The acceleration that keeps to a timed path's times, or else to the path's speeds and to the pace in bends.
 * It stops at each cusp and at the end, and at once with no path. Update the guidance first. */
double cmb_guidance_acceleration(const cmb_guidance *guidance, const cmb_path *path,
                                 const cmb_vehicle *vehicle, cmb_pace pace);

/* Speed and steering for a slow timed manoeuvre that may stand to turn its wheels. The command is for the
 * next `period` seconds. The path needs a point. */
cmb_drive cmb_guidance_drive(const cmb_path *path, const cmb_vehicle *vehicle, const cmb_ego *ego,
                             double period);

CMB_END_DECLS

#endif
