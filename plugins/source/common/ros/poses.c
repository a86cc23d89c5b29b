/* Odometry, poses, transforms and fixes as the ego. */
#include "world.h"

#include <camber/geodesy.h>
#include <camber/text.h>

static const double FASTEST = 1000;   /* m/s */
static const double MOST_SLIP = 0.3;  /* of the speed, sideways; a twist with more is in some other frame */
static const double LEAST_SLIP = 0.5; /* m/s */
static const double HEADING_WAY = 1;  /* m that fixes must move to show a heading */
static const double HEADING_TIME = 2; /* s in which they must */

bool ros_is_static(const char *topic_name)
{
    return cmb_has_suffix(topic_name, "static");
}

bool ros_note_transforms(ros_world *world, ros_topic *topic, ros_message message, ros_motion *motion)
{
    (void)motion;
    ros_value all = ros_get(message.value, "transforms");
    bool is_static = ros_is_static(topic->name);
    for (size_t i = 0; i < all.count; i++) {
        ros_value transform = ros_item(all, i);
        ros_link *link = frames_note(&world->frames, transform, is_static, message.time, &topic->error);
        if (!link || is_static || isnan(message.time))
            continue;
        bool is_guess;
        double time =
            ros_time_of(&world->clock, &link->stamps, ros_stamp(transform), message.is_guess, &is_guess);
        if (!is_guess)
            course_add(&link->course, time, link->pose, world->horizon);
    }
    return !cmb_failed(&topic->error);
}

ros_value ros_pick_transform(const ros_topic *topic, ros_value message)
{
    ros_value all = ros_get(message, "transforms");
    for (size_t i = all.count; topic->child && i-- > 0;) {
        ros_value transform = ros_item(all, i);
        if (strcmp(ros_frame(transform, "child_frame_id"), topic->child) == 0 &&
            strcmp(ros_frame(transform, "header.frame_id"), topic->frame) == 0)
            return transform;
    }
    return (ros_value){0};
}

/* The twist is that of the child frame, in its own axes. Many drivers leave it all zero. */
static void read_twist(ros_value twist, rigid child_on_vehicle, ros_motion *motion)
{
    cmb_ros_vector speed = rigid_turn(child_on_vehicle, ros_vector(twist, "linear"));
    cmb_ros_vector turn = rigid_turn(child_on_vehicle, ros_vector(twist, "angular")),
                   arm = child_on_vehicle.position;
    double ahead = speed.x - (turn.y * arm.z - turn.z * arm.y),
           left = speed.y - (turn.z * arm.x - turn.x * arm.z);
    motion->has_twist = (speed.x != 0 || speed.y != 0 || turn.z != 0) && fabs(ahead) <= FASTEST &&
                        fabs(turn.z) <= FASTEST && fabs(left) <= fmax(LEAST_SLIP, MOST_SLIP * fabs(ahead));
    motion->speed = ahead;
    motion->yaw_rate = turn.z;
}

bool ros_read_pose(ros_value message, rigid *pose)
{
    return rigid_read(ros_get(message, "pose.pose|pose|transform"), pose);
}

bool ros_note_pose(ros_world *world, ros_topic *topic, ros_message message, ros_motion *motion)
{
    rigid given, frame, child;
    if (!ros_read_pose(message.value, &given))
        return ros_unsound(topic, "its pose is not finite, lies beyond ±%g m or has a zero quaternion",
                           CMB_MAX_COORDINATE);
    if (!frames_find(&world->frames, ros_frame(message.value, "header.frame_id"), topic->frame, message.time,
                     &frame, &topic->error))
        return false;
    frames_find(&world->frames, ros_frame(message.value, "child_frame_id"), world->vehicle, message.time,
                &child, &(cmb_error){0});
    motion->pose = rigid_compose(rigid_compose(frame, given), rigid_inverse(child));
    read_twist(ros_get(message.value, "twist.twist"), child, motion);
    if (!message.is_guess)
        course_add(&topic->course, message.time, motion->pose, world->horizon);
    return true;
}

static double heading_at(const rigid_course *course, cmb_point place, double time)
{
    for (size_t i = course->count; i-- > 0 && course->samples[i].time >= time - HEADING_TIME;) {
        cmb_point before = cmb_place(rigid_flat(course->samples[i].pose));
        if (cmb_distance(before, place) >= HEADING_WAY)
            return cmb_bearing(before, place);
    }
    return course->count ? rigid_flat(course->samples[course->count - 1].pose).yaw : 0;
}

bool ros_note_fix_as_pose(ros_world *world, ros_topic *topic, ros_message message, ros_motion *motion)
{
    cmb_fix fix;
    if (!ros_read_fix(message.value, &fix, &topic->error))
        return false;
    if (!topic->plane.earth)
        topic->plane = cmb_projection_at(fix);
    cmb_point place = cmb_project(&topic->plane, fix);
    motion->pose =
        rigid_raised((cmb_pose){place.x, place.y, heading_at(&topic->course, place, message.time)}, 0);
    course_add(&topic->course, message.time, motion->pose, world->horizon);
    return true;
}

bool ros_to_ego(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    rigid frame;
    if (!frames_find(&world->frames, topic->frame, world->frame, message.time, &frame, &topic->error))
        return false;
    double speed = motion->speed, yaw_rate = motion->yaw_rate;
    if (!motion->has_twist)
        course_rates(&topic->course, message.time, &speed, &yaw_rate);
    if (topic->plane.earth)
        speed = fabs(speed); /* fixes do not show which way the nose points */
    cmb_ego *ego = topic->output;
    double elapsed = message.time - topic->time;
    double acceleration = !topic->played                 ? 0
                          : elapsed >= ROS_SHORTEST_STEP ? (speed - ego->speed) / elapsed
                                                         : ego->acceleration;
    *ego = (cmb_ego){ros_absolute_time(&world->clock, message.time),
                     rigid_flat(rigid_compose(frame, motion->pose)),
                     speed,
                     acceleration,
                     yaw_rate,
                     0};
    return true;
}
