#include "rigid.h"

#include <camber/memory.h>
#include <camber/text.h>

enum { LONGEST_COURSE = 1 << 16 };

cmb_ros_vector ros_vector(ros_value from, const char *paths)
{
    ros_value vector = ros_get(from, paths);
    return (cmb_ros_vector){ros_number(vector, "x"), ros_number(vector, "y"), ros_number(vector, "z")};
}

static double dot(cmb_ros_quaternion a, cmb_ros_quaternion b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

static cmb_ros_quaternion blend(cmb_ros_quaternion a, double of_a, cmb_ros_quaternion b, double of_b)
{
    cmb_ros_quaternion q = {of_a * a.x + of_b * b.x, of_a * a.y + of_b * b.y, of_a * a.z + of_b * b.z,
                            of_a * a.w + of_b * b.w};
    double length = sqrt(dot(q, q));
    return (cmb_ros_quaternion){q.x / length, q.y / length, q.z / length, q.w / length};
}

bool rigid_read(ros_value value, rigid *pose)
{
    ros_value turn = ros_get(value, "orientation|rotation");
    cmb_ros_vector at = ros_vector(value, "position|translation"), axis = ros_vector(turn, "");
    cmb_ros_quaternion q = {axis.x, axis.y, axis.z, ros_number(turn, "w")};
    *pose = (rigid){at, blend(q, 1, q, 0)};
    return fabs(at.x) <= CMB_MAX_COORDINATE && fabs(at.y) <= CMB_MAX_COORDINATE &&
           fabs(at.z) <= CMB_MAX_COORDINATE && isnormal(dot(q, q));
}

static cmb_ros_quaternion product(cmb_ros_quaternion a, cmb_ros_quaternion b)
{
    return (cmb_ros_quaternion){
        a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y, a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
        a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w, a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z};
}

static cmb_ros_quaternion conjugate(cmb_ros_quaternion q)
{
    return (cmb_ros_quaternion){-q.x, -q.y, -q.z, q.w};
}

cmb_ros_vector rigid_turn(rigid pose, cmb_ros_vector vector)
{
    cmb_ros_quaternion turned =
        product(product(pose.orientation, (cmb_ros_quaternion){vector.x, vector.y, vector.z, 0}),
                conjugate(pose.orientation));
    return (cmb_ros_vector){turned.x, turned.y, turned.z};
}

rigid rigid_compose(rigid base, rigid local)
{
    cmb_ros_vector step = rigid_turn(base, local.position);
    return (rigid){{base.position.x + step.x, base.position.y + step.y, base.position.z + step.z},
                   product(base.orientation, local.orientation)};
}

rigid rigid_inverse(rigid pose)
{
    rigid inverse = {.orientation = conjugate(pose.orientation)};
    inverse.position =
        rigid_turn(inverse, (cmb_ros_vector){-pose.position.x, -pose.position.y, -pose.position.z});
    return inverse;
}

cmb_pose rigid_flat(rigid pose)
{
    cmb_ros_vector ahead = rigid_turn(pose, (cmb_ros_vector){1, 0, 0});
    return (cmb_pose){pose.position.x, pose.position.y, atan2(ahead.y, ahead.x)};
}

rigid rigid_raised(cmb_pose pose, double height)
{
    return (rigid){{pose.x, pose.y, height}, {0, 0, sin(pose.yaw / 2), cos(pose.yaw / 2)}};
}

void rigid_matrix(rigid pose, double rows[12])
{
    for (int i = 0; i < 4; i++) {
        cmb_ros_vector column =
            i < 3 ? rigid_turn(pose, (cmb_ros_vector){i == 0, i == 1, i == 2}) : pose.position;
        rows[i] = column.x;
        rows[4 + i] = column.y;
        rows[8 + i] = column.z;
    }
}

/* How many samples lie at or before the time. */
static size_t count_until(const rigid_course *course, double time)
{
    size_t low = 0, high = course->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (course->samples[middle].time <= time)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void course_add(rigid_course *course, double time, rigid pose, double horizon)
{
    size_t half = course->count / 2;
    if (half && (course->samples[half].time < horizon || course->count >= LONGEST_COURSE))
        memmove(course->samples, course->samples + half, (course->count -= half) * sizeof(rigid_sample));
    size_t place = count_until(course, time);
    rigid_sample *at = CMB_RESERVE(course->samples, course->count + 1) + place;
    memmove(at + 1, at, (course->count++ - place) * sizeof *at);
    *at = (rigid_sample){time, pose};
}

/* Spherical linear interpolation, the short way round. */
static rigid between(rigid from, rigid to, double share)
{
    double cosine = dot(from.orientation, to.orientation), angle = fmax(acos(fmin(fabs(cosine), 1)), 1e-9);
    return (rigid){{cmb_mix(from.position.x, to.position.x, share),
                    cmb_mix(from.position.y, to.position.y, share),
                    cmb_mix(from.position.z, to.position.z, share)},
                   blend(from.orientation, sin((1 - share) * angle), to.orientation,
                         copysign(sin(share * angle), cosine))};
}

rigid course_at(const rigid_course *course, double time)
{
    size_t before = count_until(course, time);
    const rigid_sample *last = &course->samples[before ? before - 1 : 0], *next = last + 1;
    if (!before || before == course->count)
        return last->pose;
    return between(last->pose, next->pose, (time - last->time) / (next->time - last->time));
}

void course_rates(const rigid_course *course, double time, double *speed, double *yaw_rate)
{
    size_t end = count_until(course, time);
    size_t start = end ? count_until(course, course->samples[end - 1].time - ROS_SHORTEST_STEP) : 0;
    if (!start && course->count) {
        start = 1;
        end = count_until(course, course->samples[0].time + ROS_SHORTEST_STEP) + 1;
    }
    *speed = *yaw_rate = 0;
    if (!start || end > course->count)
        return;
    const rigid_sample *from = &course->samples[start - 1], *to = &course->samples[end - 1];
    cmb_pose moved = cmb_pose_relative(rigid_flat(from->pose), rigid_flat(to->pose));
    double elapsed = fmax(to->time - from->time, ROS_SHORTEST_STEP);
    *speed = copysign(cmb_norm(cmb_place(moved)), moved.x) / elapsed;
    *yaw_rate = cmb_wrap(moved.yaw) / elapsed;
}
