/* Commands as ROS has them: ackermann_msgs' drives, and twists. */
#ifndef SOURCE_ROS2_COMMANDS_H
#define SOURCE_ROS2_COMMANDS_H

#include "../common/ros/world.h"

typedef struct {
    int64_t stamp;       /* ns, of the odometry that it answers; -1 if it has none */
    double speed, steer; /* m/s, rad */
    double acceleration; /* m/s², the most with which to reach the speed; 0 for no limit */
    double wheelbase;    /* m, between a twist's turn and the steering; 0 if unknown */
} command;

#define COMMAND_TYPES "ackermann_stamped|ackermann|twist_stamped|twist"
const cmb_type *command_type(int choice);
bool is_twist(int choice);

typedef struct {
    float steering_angle, steering_angle_velocity, speed, acceleration, jerk;
} ackermann;

typedef struct {
    cmb_ros_header header;
    union {
        ackermann drive;
        cmb_ros_twist twist;
    };
} stamped_command;

/* A message of that choice's type, which lies in `room`. */
const void *command_as_message(command given, int choice, stamped_command *room);

/* Into a `command` whose wheelbase is set; NULL for a type that is no command. */
const ros_conversion *command_conversion_for(const char *type);

cmb_ros_time ros_time_at(int64_t stamp);
int64_t stamp_at(double time);

#endif
