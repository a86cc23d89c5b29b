/* CameraInfo as a rectified camera on the vehicle. P's fourth number is -focal times the camera's x. */
#include "world.h"

static const double SAME_LENS = 0.5;       /* px, between the focal lengths and centre rows of a pair */
static const double LEAST_BASELINE = 1e-3; /* m */
static const double SIDE_BY_SIDE = 0.05;   /* of the baseline, that one camera may lie above or ahead */
static const double LEAST_HEIGHT = 0.01;   /* m; a camera that is lower has not been told the road's level */

/* From x right, y down, z ahead to x ahead, y left, z up. */
static const rigid OPTICAL = {.orientation = {-0.5, 0.5, -0.5, 0.5}};

bool ros_note_lens(ros_world *world, ros_topic *topic, ros_message message, ros_motion *motion)
{
    (void)world;
    (void)motion;
    return ros_read_calibration(message.value, &topic->lens.given, &topic->error);
}

static double offset_of(const ros_topic *info)
{
    return -info->lens.given.p[3] / info->lens.given.p[0];
}

double ros_baseline(const ros_world *world, const ros_topic *left, const ros_topic *right)
{
    const double *own = left->lens.given.p, *other = right->lens.given.p;
    if (own[0] == 0 || other[0] == 0 || fabs(own[0] - other[0]) > SAME_LENS ||
        fabs(own[6] - other[6]) > SAME_LENS)
        return 0;
    double baseline = offset_of(right) - offset_of(left);
    rigid pose;
    if (fabs(baseline) >= LEAST_BASELINE)
        return baseline;
    if (!frames_find(&world->frames, right->frame, left->frame, 0, &pose, &(cmb_error){0}))
        return 0;
    double askew = hypot(pose.position.y, pose.position.z) + hypot(pose.orientation.y, pose.orientation.z);
    return askew <= SIDE_BY_SIDE * fabs(pose.position.x) ? pose.position.x : 0;
}

static rigid given_mount(const ros_mounts *mounts)
{
    rigid pitch = {.orientation = {0, sin(mounts->camera_pitch / 2), 0, cos(mounts->camera_pitch / 2)}};
    return rigid_compose(rigid_compose(rigid_raised(mounts->camera, mounts->camera_height), pitch), OPTICAL);
}

static bool find_mount(const ros_world *world, const ros_topic *info, double time, rigid *mount)
{
    if (!ros_on_vehicle(world, info->frame, time, mount, &(cmb_error){0}))
        return false;
    /* No camera looks straight up: some drivers name the body's frame for the optical one. */
    if (rigid_turn(*mount, (cmb_ros_vector){0, 0, 1}).z > M_SQRT1_2)
        *mount = rigid_compose(*mount, OPTICAL);
    if (mount->position.z < LEAST_HEIGHT)
        mount->position.z = world->mounts.camera_height;
    /* A right camera with a frame of its own has its offset in that. */
    bool has_own_frame = info->partner && strcmp(info->frame, info->partner->frame) != 0;
    *mount = rigid_compose(*mount, (rigid){{has_own_frame ? 0 : offset_of(info), 0, 0}, {0, 0, 0, 1}});
    return true;
}

static void turn_by_rectification(double rows[12], const double r[9])
{
    for (double *row = rows; row < rows + 12; row += 4) {
        const double given[] = {row[0], row[1], row[2]};
        for (size_t i = 0; i < 3; i++)
            row[i] = given[0] * r[3 * i] + given[1] * r[3 * i + 1] + given[2] * r[3 * i + 2];
    }
}

bool ros_camera_at(ros_world *world, ros_topic *info, double time, cmb_camera *camera)
{
    ros_calibration lens = ros_scaled_calibration(&info->lens);
    if (lens.p[0] == 0)
        return false;
    double baseline = info->partner ? ros_baseline(world, info, info->partner) : 0;
    *camera = (cmb_camera){lens.p[0], lens.p[5], lens.p[2], lens.p[6],
                           .baseline = fabs(baseline != 0 ? baseline : offset_of(info))};
    rigid mount;
    bool is_found = find_mount(world, info, time, &mount);
    rigid_matrix(is_found ? mount : given_mount(&world->mounts), camera->to_vehicle);
    if (is_found && info->lens.is_applied)
        turn_by_rectification(camera->to_vehicle, lens.r);
    return true;
}

bool ros_to_camera(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    return ros_camera_at(world, topic, message.time, topic->output);
}
