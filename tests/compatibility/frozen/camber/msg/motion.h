/* The vehicle, what it should do, and the commands that move it. A vehicle's pose is its rear axle. */
#ifndef CAMBER_MSG_MOTION_H
#define CAMBER_MSG_MOTION_H

#include <camber/msg/geometry.h>

typedef struct {
    const char *name;
    double wheelbase, front_overhang, rear_overhang, width;
    double max_steer, max_steer_rate, steer_lag;
    double max_speed, max_reverse_speed, max_acceleration, max_deceleration, max_lateral_acceleration;
    double mass, yaw_inertia, rear_to_centre_of_mass, front_stiffness, rear_stiffness;
} cmb_vehicle;

CMB_TYPE(cmb_vehicle, "camber.vehicle/1", "The ego vehicle's geometry and limits.",
         CMB_FIELD(cmb_vehicle, name, "", ""), CMB_FIELD(cmb_vehicle, wheelbase, "m", ""),
         CMB_FIELD(cmb_vehicle, front_overhang, "m", "ahead of the front axle"),
         CMB_FIELD(cmb_vehicle, rear_overhang, "m", "behind the rear axle"),
         CMB_FIELD(cmb_vehicle, width, "m", ""), CMB_FIELD(cmb_vehicle, max_steer, "rad", "at the wheels"),
         CMB_FIELD(cmb_vehicle, max_steer_rate, "rad/s", ""),
         CMB_FIELD(cmb_vehicle, steer_lag, "s", "time constant of the steering"),
         CMB_FIELD(cmb_vehicle, max_speed, "m/s", ""),
         CMB_FIELD(cmb_vehicle, max_reverse_speed, "m/s", "positive"),
         CMB_FIELD(cmb_vehicle, max_acceleration, "m/s^2", ""),
         CMB_FIELD(cmb_vehicle, max_deceleration, "m/s^2", "positive"),
         CMB_FIELD(cmb_vehicle, max_lateral_acceleration, "m/s^2", "that a plan may ask for"),
         CMB_FIELD(cmb_vehicle, mass, "kg", "0, like all below, for a kinematic bicycle"),
         CMB_FIELD(cmb_vehicle, yaw_inertia, "kg m^2", ""),
         CMB_FIELD(cmb_vehicle, rear_to_centre_of_mass, "m", ""),
         CMB_FIELD(cmb_vehicle, front_stiffness, "1/rad", "cornering stiffness per unit of axle load"),
         CMB_FIELD(cmb_vehicle, rear_stiffness, "1/rad", "likewise"));

typedef struct {
    double time;
    cmb_pose pose;
    double speed, acceleration, yaw_rate, steer;
} cmb_ego;

CMB_TYPE(cmb_ego, "camber.ego/1", "The ego vehicle's state, as measured.",
         CMB_FIELD(cmb_ego, time, "s", "when it held"), CMB_NESTED(cmb_ego, pose, cmb_pose, "the rear axle"),
         CMB_FIELD(cmb_ego, speed, "m/s", "negative in reverse"),
         CMB_FIELD(cmb_ego, acceleration, "m/s^2", "the rate of `speed`"),
         CMB_FIELD(cmb_ego, yaw_rate, "rad/s", ""),
         CMB_FIELD(cmb_ego, steer, "rad", "the wheels' angle, left positive; 0 if unknown"));

typedef struct {
    double x, y, yaw, curvature, speed, time;
    bool reverse;
} cmb_waypoint;

CMB_TYPE(cmb_waypoint, "camber.waypoint/1", "A point of a path.", CMB_FIELD(cmb_waypoint, x, "m", ""),
         CMB_FIELD(cmb_waypoint, y, "m", ""),
         CMB_FIELD(cmb_waypoint, yaw, "rad", "where the vehicle's nose points, also in reverse"),
         CMB_FIELD(cmb_waypoint, curvature, "1/m", "tan(steer) / wheelbase, so left positive in any gear"),
         CMB_FIELD(cmb_waypoint, speed, "m/s", "the most that is wanted here; negative in reverse"),
         CMB_FIELD(cmb_waypoint, time, "s", "when to be here, on a timed path"),
         CMB_FIELD(cmb_waypoint, reverse, "", "the gear from here to the next point"));

typedef struct {
    cmb_waypoint *points;
    size_t count;
    bool closed, timed;
    const char *failure;
} cmb_path;

CMB_TYPE(cmb_path, "camber.path/1", "Where the rear axle should go.",
         CMB_ARRAY_OF(cmb_path, points, count, cmb_waypoint, "in driving order; none means stop"),
         CMB_FIELD(cmb_path, closed, "", "the last point leads to the first"),
         CMB_FIELD(cmb_path, timed, "", "the points' times hold"),
         CMB_FIELD(cmb_path, failure, "", "why the path is missing or falls short; else empty"));

typedef struct {
    double angle;
} cmb_steering;

CMB_TYPE(cmb_steering, "camber.steering/1", "A steering command.",
         CMB_FIELD(cmb_steering, angle, "rad", "at the wheels, left positive"));

typedef struct {
    double acceleration;
} cmb_throttle;

CMB_TYPE(cmb_throttle, "camber.throttle/1", "A command to drive or brake.",
         CMB_FIELD(cmb_throttle, acceleration, "m/s^2", "the wanted rate of the signed speed"));

enum { CMB_DRIVING, CMB_ARRIVED, CMB_GAVE_UP };

typedef struct {
    double speed, steer;
    int32_t state;
    const char *failure;
} cmb_drive;

CMB_TYPE(cmb_drive, "camber.drive/1", "Speed and steering in one command, for manoeuvres.",
         CMB_FIELD(cmb_drive, speed, "m/s", "negative in reverse"),
         CMB_FIELD(cmb_drive, steer, "rad", "at the wheels, left positive"),
         CMB_ENUM(cmb_drive, state, "driving|arrived|gave_up", ""),
         CMB_FIELD(cmb_drive, failure, "", "why it gave up"));

typedef struct {
    cmb_polygon *areas;
    size_t area_count;
    cmb_interval time, yaw, speed;
} cmb_goal_region;

CMB_TYPE(cmb_goal_region, "camber.goal_region/1", "States that count as arrived.",
         CMB_ARRAY_OF(cmb_goal_region, areas, area_count, cmb_polygon,
                      "the body's centre lies in one; none means anywhere"),
         CMB_NESTED(cmb_goal_region, time, cmb_interval, "s"),
         CMB_NESTED(cmb_goal_region, yaw, cmb_interval, "rad, modulo a turn"),
         CMB_NESTED(cmb_goal_region, speed, cmb_interval, "m/s"));

typedef struct {
    cmb_pose pose;
    cmb_goal_region *regions;
    size_t region_count;
} cmb_goal;

CMB_TYPE(cmb_goal, "camber.goal/1", "Where to go.", CMB_NESTED(cmb_goal, pose, cmb_pose, "to aim for"),
         CMB_ARRAY_OF(cmb_goal, regions, region_count, cmb_goal_region,
                      "any one will do; with none, come to rest at the pose"));

#endif
