/* What all topics share: one clock, one world frame, the vehicle in it, and its place on the earth. */
#ifndef SOURCE_ROS_WORLD_H
#define SOURCE_ROS_WORLD_H

#include "earth.h"
#include "frames.h"
#include "topic.h"

#include <camber/msg/motion.h>

/* For sensors that no transform reaches. */
typedef struct {
    cmb_pose lidar, camera;
    double lidar_height, camera_height, camera_pitch;
} ros_mounts;

/* Start it zeroed. */
struct ros_world {
    ros_clock clock;
    double horizon; /* the time before which nothing is looked up any more */
    ros_frames frames;
    char *frame, *vehicle; /* "" while nothing names them */
    ros_mounts mounts;
    ros_topic *ego;
    ros_earth earth;
};

/* The tree's base_link or base_footprint, in any name space, that is joined to `near`; NULL if there is none.
 */
const char *ros_base_frame(const ros_frames *frames, const char *near);

/* The link that tells where a vehicle is; with "", the likeliest vehicle. NULL if none moves. */
const ros_link *ros_moving_link(const ros_frames *frames, const char *vehicle);

/* Names the frames that are given as "", by the ego, or else by a frame in which something lies. */
void ros_settle_frames(ros_world *world, const char *frame, const char *vehicle, const char *other);

/* A frame's pose in the world. False with the cause; or with none, before the ego's first pose. */
bool ros_in_world(const ros_world *world, const char *frame, double time, rigid *pose, cmb_error *error);

/* A frame's pose on the vehicle, with z = 0 on the road. False if no transform tells it, and with a cause
 * if the vehicle has a frame, and there are transforms. */
bool ros_on_vehicle(const ros_world *world, const char *frame, double time, rigid *pose, cmb_error *error);

/* The ego between its messages. False before the first. */
bool ros_ego_at(const ros_world *world, double time, cmb_ego *ego);

void ros_world_free(ros_world *world);

#endif
