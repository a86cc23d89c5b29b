#include "commands.h"

#include <camber/memory.h>

static const double FASTEST = 1000;  /* m/s */
static const double CREEPING = 0.01; /* m/s; below this a twist tells nothing of the steering */
static const int64_t SECOND = 1000000000;

// clang-format off
#define FIELD(member) CMB_FIELD(ackermann, member, "", "")
CMB_TYPE(ackermann, "ackermann_msgs/AckermannDrive", "", FIELD(steering_angle), FIELD(steering_angle_velocity),
         FIELD(speed), FIELD(acceleration), FIELD(jerk));

typedef stamped_command stamped_ackermann, stamped_twist;
CMB_TYPE(stamped_ackermann, "ackermann_msgs/AckermannDriveStamped", "",
         CMB_NESTED(stamped_ackermann, header, cmb_ros_header, ""), CMB_NESTED(stamped_ackermann, drive, ackermann, ""));
CMB_TYPE(stamped_twist, "geometry_msgs/TwistStamped", "",
         CMB_NESTED(stamped_twist, header, cmb_ros_header, ""), CMB_NESTED(stamped_twist, twist, cmb_ros_twist, ""));
// clang-format on

enum { STAMPED_ACKERMANN, ACKERMANN, STAMPED_TWIST, TWIST, CHOICES };

const cmb_type *command_type(int choice)
{
    const cmb_type *const types[CHOICES] = {&stamped_ackermann_type, &ackermann_type, &stamped_twist_type,
                                            &cmb_ros_twist_type};
    return types[choice];
}

bool is_twist(int choice)
{
    return choice == STAMPED_TWIST || choice == TWIST;
}

cmb_ros_time ros_time_at(int64_t stamp)
{
    return (cmb_ros_time){(int32_t)(stamp / SECOND), (uint32_t)(stamp % SECOND)};
}

int64_t stamp_at(double time)
{
    double whole, part = modf(cmb_clamp(time, 0, INT32_MAX), &whole);
    return (int64_t)whole * SECOND + llround(part * (double)SECOND);
}

const void *command_as_message(command given, int choice, stamped_command *room)
{
    room->header = (cmb_ros_header){ros_time_at(given.stamp), "base_link"};
    if (is_twist(choice))
        room->twist = (cmb_ros_twist){.linear.x = given.speed,
                                      .angular.z = given.speed * tan(given.steer) / given.wheelbase};
    else
        room->drive = (ackermann){(float)given.steer, .speed = (float)given.speed,
                                  .acceleration = (float)given.acceleration};
    return choice == ACKERMANN || choice == TWIST ? (const void *)&room->twist : room;
}

static bool to_command(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)world;
    (void)motion;
    command *last = topic->output, next = *last;
    ros_value given = ros_get(message.value, "drive|twist|");
    next.stamp = ros_get(message.value, "header").count ? ros_stamp(message.value) : -1;
    next.speed = ros_number(given, "speed|linear.x");
    if (ros_get(given, "angular").count) {
        if (last->wheelbase == 0)
            return ros_unsound(topic, "a twist is read with the wheelbase, so it needs a vehicle in 'from'");
        double turn = ros_number(given, "angular.z");
        next.steer = fabs(next.speed) < CREEPING ? last->steer : atan(last->wheelbase * turn / next.speed);
    } else {
        next.steer = ros_number(given, "steering_angle");
        next.acceleration = fabs(ros_number(given, "acceleration"));
    }
    if (!(fabs(next.speed) <= FASTEST && fabs(next.steer) <= M_PI_2 && isfinite(next.acceleration)))
        return ros_unsound(topic, "its speed or steering is not finite, or impossible");
    *last = next;
    return true;
}

const ros_conversion *command_conversion_for(const char *type)
{
    static const ros_conversion COMMAND = {.is_latched = true, .convert = to_command};
    for (int choice = 0; choice < CHOICES; choice++)
        if (strcmp(command_type(choice)->name, type) == 0)
            return &COMMAND;
    return NULL;
}
