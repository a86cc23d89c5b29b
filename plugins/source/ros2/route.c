/* A Path has no speeds or curvatures, and many leave its headings out. So the route is the spline through its
 * places, with no limit of speed but the controller's. */
#include "route.h"

#include <camber/memory.h>
#include <camber/path.h>
#include <camber/text.h>

static const double SPACING = 2.5;     /* m between the route's points, at most */
static const double ANY_SPEED = 150;   /* m/s */
static const double LONGEST = 1e6;     /* m */
static const double CLOSING_STEPS = 2; /* of its mean step: the widest gap between the ends of a lap */
enum { FEWEST_IN_A_LAP = 8 };

/* Headings that were left out are all along x. */
static bool is_backwards(cmb_pose from, cmb_point to)
{
    return from.yaw != 0 && cmb_distance(cmb_place(from), to) > 0 &&
           cos(cmb_bearing(cmb_place(from), to) - from.yaw) < 0;
}

static bool read_places(ros_topic *topic, ros_value poses, rigid frame, cmb_point *places, double *length)
{
    cmb_pose before = {0};
    for (size_t i = 0; i < poses.count; i++) {
        rigid pose;
        if (!rigid_read(ros_get(ros_item(poses, i), "pose"), &pose))
            pose = (rigid){ros_vector(ros_item(poses, i), "pose.position"), RIGID_IDENTITY.orientation};
        cmb_pose given = rigid_flat(pose);
        places[i] = cmb_place(rigid_flat(rigid_compose(frame, pose)));
        *length += i ? cmb_distance(places[i - 1], places[i]) : 0;
        if (!(fmax(fabs(given.x), fabs(given.y)) <= CMB_MAX_COORDINATE &&
              isfinite(places[i].x + places[i].y) && *length <= LONGEST))
            return ros_unsound(topic, "its pose %zu is not finite, or too far away", i + 1);
        if (is_backwards(before, cmb_place(given)))
            return ros_unsound(topic, "it goes backwards from its pose %zu, and routes are driven forwards",
                               i);
        before = given;
    }
    return true;
}

static bool to_route(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    rigid frame;
    if (!ros_in_world(world, ros_frame(message.value, "header.frame_id"), message.time, &frame,
                      &topic->error))
        return false;
    ros_value poses = ros_get(message.value, "poses");
    cmb_point *places = CMB_NEW(cmb_point, poses.count + 1);
    double length = 0;
    bool is_sound = read_places(topic, poses, frame, places, &length);
    if (is_sound) {
        bool is_lap = poses.count >= FEWEST_IN_A_LAP && cmb_distance(places[0], places[poses.count - 1]) <=
                                                            CLOSING_STEPS * length / (double)poses.count;
        cmb_path_through(topic->output, places, poses.count, is_lap, SPACING, ANY_SPEED);
    }
    free(places);
    return is_sound;
}

const ros_conversion *route_conversion_for(const char *type)
{
    static const ros_conversion ROUTE = {"nav_msgs/Path", &cmb_path_type, ROS_IN_WORLD, .is_latched = true,
                                         .convert = to_route};
    return strcmp(type, ROUTE.from) == 0 ? &ROUTE : NULL;
}
