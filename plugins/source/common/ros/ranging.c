/* LaserScan and Imu. */
#include "world.h"

#include <camber/memory.h>
#include <camber/msg/points.h>

static const float UNKNOWN_RANGE = 0, NEAREST_RANGE = 0.001F; /* m */

/* As REP 117 has it: -Inf is too close, +Inf is no echo, and NaN is an error. */
static float range_of(float given, float least, float most)
{
    if (given == -INFINITY)
        return fmaxf(least, NEAREST_RANGE);
    return given >= least && given > 0 ? fminf(given, most) : UNKNOWN_RANGE;
}

bool ros_to_scan(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    ros_value given = ros_get(message.value, "ranges");
    double first = ros_number(message.value, "angle_min"),
           step = ros_number(message.value, "angle_increment");
    double least = ros_number(message.value, "range_min"), most = ros_number(message.value, "range_max");
    if (given.kind != CMB_KIND_F32 || !isfinite((float)(first + step + least + most)) ||
        most <= fmax(least, 0))
        return ros_unsound(topic, "its angles or its limits of range are impossible");
    rigid mount;
    if (!ros_on_vehicle(world, ros_frame(message.value, "header.frame_id"), message.time, &mount,
                        &(cmb_error){0}))
        mount = rigid_raised(world->mounts.lidar, 0);
    bool is_upside_down = rigid_turn(mount, (cmb_ros_vector){0, 0, 1}).z < 0;
    cmb_scan *scan = topic->output;
    float *ranges = CMB_RESERVE(scan->ranges, given.count);
    for (size_t i = 0; i < given.count; i++)
        ranges[is_upside_down ? given.count - 1 - i : i] =
            range_of(((const float *)given.data)[i], (float)least, (float)most);
    if (is_upside_down)
        first = -(first + step * ((double)given.count - 1));
    *scan = (cmb_scan){ros_absolute_time(&world->clock, message.time),
                       rigid_flat(mount),
                       first,
                       step,
                       most,
                       ranges,
                       given.count};
    return true;
}

bool ros_to_inertial(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    rigid mount;
    if (!ros_on_vehicle(world, ros_frame(message.value, "header.frame_id"), message.time, &mount,
                        &(cmb_error){0}))
        mount = RIGID_IDENTITY;
    cmb_ros_vector felt = rigid_turn(mount, ros_vector(message.value, "linear_acceleration"));
    cmb_ros_vector turn = rigid_turn(mount, ros_vector(message.value, "angular_velocity"));
    if (!isfinite(felt.x + felt.y + felt.z + turn.x + turn.y + turn.z))
        return ros_unsound(topic, "its readings are not finite");
    *(cmb_inertial *)topic->output = (cmb_inertial){
        ros_absolute_time(&world->clock, message.time), {felt.x, felt.y, felt.z}, {turn.x, turn.y, turn.z}};
    return true;
}
