/* Poses in three dimensions, and their course over time. */
#ifndef SOURCE_ROS_RIGID_H
#define SOURCE_ROS_RIGID_H

#include "decode.h"

#include <camber/geometry.h>
#include <camber/ros.h>

/* As a transform it takes points from the frame that has this pose into the one that it is given in. */
typedef cmb_ros_pose rigid;
#define RIGID_IDENTITY ((rigid){.orientation.w = 1})

#define ROS_SHORTEST_STEP 5e-4 /* s; over less, a difference is all noise */

cmb_ros_vector ros_vector(ros_value from, const char *paths);

/* From a Pose or a Transform. False if it is not finite, out of range, or has a zero quaternion. */
bool rigid_read(ros_value value, rigid *pose);

cmb_ros_vector rigid_turn(rigid pose, cmb_ros_vector vector);
rigid rigid_compose(rigid base, rigid local);
rigid rigid_inverse(rigid pose);
cmb_pose rigid_flat(rigid pose);
rigid rigid_raised(cmb_pose pose, double height);
void rigid_matrix(rigid pose, double rows[12]);

typedef struct {
    double time;
    rigid pose;
} rigid_sample;

/* In order of time. Start it zeroed, and free `samples`. */
typedef struct {
    rigid_sample *samples;
    size_t count;
} rigid_course;

/* What lies before `horizon` may be forgotten. */
void course_add(rigid_course *course, double time, rigid pose, double horizon);

/* Of a course that is not empty. Before and after its samples it stands still. */
rigid course_at(const rigid_course *course, double time);

/* Over the step that ends at `time`, or else the first step; 0 with none. The speed is negative in reverse.
 */
void course_rates(const rigid_course *course, double time, double *speed, double *yaw_rate);

#endif
