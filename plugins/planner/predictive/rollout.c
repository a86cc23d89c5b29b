#include "rollout.h"
#include <camber/memory.h>
#include <camber/vehicle.h>

#define WINDOW 0.3      /* s, to either side, over which the reference's curvature is averaged */
#define RATE_SHARE 0.9  /* of the steering's rate; the rest is the controller's */
#define SETTLING 0.5    /* s */
#define LEAST_REACH 2.5 /* m */

static double mean_curvature(const cmb_path *reference, double time, double otherwise)
{
    cmb_waypoint before = cmb_path_at_time(reference, time - WINDOW),
                 after = cmb_path_at_time(reference, time + WINDOW);
    double distance = cmb_distance(cmb_waypoint_place(before), cmb_waypoint_place(after));
    return distance > 0.01 ? cmb_wrap(after.yaw - before.yaw) / distance : otherwise;
}

static cmb_waypoint step_towards(const cmb_path *reference, const cmb_waypoint *target, cmb_waypoint now,
                                 const cmb_vehicle *vehicle)
{
    double seconds = target->time - now.time, reach = fmax(SETTLING * now.speed, LEAST_REACH);
    cmb_pose coasted =
        cmb_pose_along_arc(cmb_waypoint_pose(now), now.curvature, (now.speed + target->speed) / 2 * seconds);
    cmb_pose off = cmb_pose_relative(cmb_waypoint_pose(*target), coasted);
    double speed = target->speed > 0 ? fmax(target->speed - cmb_clamp(off.x / (2 * SETTLING), -1, 1), 0) : 0;
    speed = cmb_clamp(speed, now.speed - vehicle->max_deceleration * seconds,
                      now.speed + vehicle->max_acceleration * seconds);

    double length = cmb_vehicle_turning_length(vehicle, speed);
    double correction = cmb_clamp(off.y, -1, 1) / (reach * reach) + 2 * off.yaw / reach;
    double most = SETTLING * vehicle->max_steer_rate / length; /* more could not be taken back in time */
    double wanted =
        mean_curvature(reference, target->time, now.curvature) - cmb_clamp(correction, -most, most);
    double steer = atan(now.curvature * length), turn = RATE_SHARE * vehicle->max_steer_rate * seconds;
    steer = cmb_clamp(cmb_clamp(atan(wanted * length), -vehicle->max_steer, vehicle->max_steer), steer - turn,
                      steer + turn);
    double curvature = tan(steer) / length;
    cmb_pose pose = cmb_pose_along_arc(cmb_waypoint_pose(now), (now.curvature + curvature) / 2,
                                       (now.speed + speed) / 2 * seconds);
    return (cmb_waypoint){pose.x, pose.y, pose.yaw, curvature, speed, target->time, false};
}

void roll_out(const cmb_path *reference, cmb_waypoint start, const cmb_vehicle *vehicle, cmb_path *plan)
{
    *plan = (cmb_path){.points = plan->points, .timed = true};
    CMB_PUSH(plan->points, plan->count, start);
    for (const cmb_waypoint *target = reference->points; target < reference->points + reference->count;
         target++) {
        if (target->time <= start.time + 1e-6)
            continue;
        start = step_towards(reference, target, start, vehicle);
        CMB_PUSH(plan->points, plan->count, start);
    }
}
