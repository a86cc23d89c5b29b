/* Poses in space, and what sensors tell of them. */
#ifndef CAMBER_MSG_POSES_H
#define CAMBER_MSG_POSES_H

#include <camber/type.h>

typedef struct {
    double x, y, z, qx, qy, qz, qw;
} cmb_pose3;

CMB_TYPE(cmb_pose3, "camber.pose3/1",
         "A place in space, and the unit quaternion from its axes to the world's.",
         CMB_FIELD(cmb_pose3, x, "m", ""), CMB_FIELD(cmb_pose3, y, "m", ""), CMB_FIELD(cmb_pose3, z, "m", ""),
         CMB_FIELD(cmb_pose3, qx, "", ""), CMB_FIELD(cmb_pose3, qy, "", ""), CMB_FIELD(cmb_pose3, qz, "", ""),
         CMB_FIELD(cmb_pose3, qw, "", ""));

enum { CMB_READING_ODOMETRY, CMB_READING_POSE, CMB_READING_POSITION };

typedef struct {
    const char *sensor;
    int32_t kind;
    double time;
    cmb_pose3 pose, mount;
    double sigma, turn_sigma;
} cmb_pose_reading;

CMB_TYPE(cmb_pose_reading, "camber.pose_reading/1", "Where a sensor finds itself.",
         CMB_FIELD(cmb_pose_reading, sensor, "", "names the stream, whose times rise"),
         CMB_ENUM(cmb_pose_reading, kind, "odometry|pose|position",
                  "an odometry has a world of its own; a position has no rotation"),
         CMB_FIELD(cmb_pose_reading, time, "s", "when it held, which may be long before it arrives"),
         CMB_NESTED(cmb_pose_reading, pose, cmb_pose3, "of the sensor"),
         CMB_NESTED(cmb_pose_reading, mount, cmb_pose3, "the sensor in the vehicle's frame"),
         CMB_FIELD(cmb_pose_reading, sigma, "m", "on each axis; for an odometry, of one step"),
         CMB_FIELD(cmb_pose_reading, turn_sigma, "rad", "likewise"));

typedef struct {
    cmb_pose_reading *items;
    size_t count;
} cmb_pose_readings;

CMB_TYPE(cmb_pose_readings, "camber.pose_readings/1", "The readings that have just arrived.",
         CMB_ARRAY_OF(cmb_pose_readings, items, count, cmb_pose_reading, ""));

typedef struct {
    double time;
    cmb_pose3 pose;
} cmb_timed_pose;

CMB_TYPE(cmb_timed_pose, "camber.timed_pose/1", "The vehicle in space at one time.",
         CMB_FIELD(cmb_timed_pose, time, "s", ""), CMB_NESTED(cmb_timed_pose, pose, cmb_pose3, ""));

typedef struct {
    cmb_timed_pose *items;
    size_t count;
} cmb_pose_history;

CMB_TYPE(cmb_pose_history, "camber.pose_history/1",
         "A whole drive in hindsight; empty until the run finishes.",
         CMB_ARRAY_OF(cmb_pose_history, items, count, cmb_timed_pose, "in order of time"));

typedef struct {
    double time, longitudinal, lateral, yaw;
    bool lost;
} cmb_pose_spread;

CMB_TYPE(cmb_pose_spread, "camber.pose_spread/1", "The standard deviations of an estimated ego.",
         CMB_FIELD(cmb_pose_spread, time, "s", ""), CMB_FIELD(cmb_pose_spread, longitudinal, "m", ""),
         CMB_FIELD(cmb_pose_spread, lateral, "m", ""), CMB_FIELD(cmb_pose_spread, yaw, "rad", ""),
         CMB_FIELD(cmb_pose_spread, lost, "", "the estimate rests on odometry alone"));

#endif
