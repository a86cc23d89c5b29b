/* The turn and shift are Procrustes's, from sums that grow with each fix. */
#include "world.h"

#include <camber/geodesy.h>
#include <camber/text.h>

static const double USUAL_DEVIATION = 3, LEAST_DEVIATION = 0.5; /* m; the poses' own error sets the least */
static const double LEAST_SPREAD = 0.5; /* m about their mean, before places show a direction */
static const double TIME_SLACK = 0.02;  /* s that a fix may lie outside the ego's poses */

bool ros_read_fix(ros_value message, cmb_fix *fix, cmb_error *error)
{
    double latitude = ros_number(message, "latitude"), longitude = ros_number(message, "longitude");
    double altitude = ros_number(message, "altitude"), covariance[9];
    if (ros_number(message, "status.status") < 0 || isnan(latitude + longitude) ||
        (latitude == 0 && longitude == 0))
        return false;
    if (fabs(latitude) > 90 || fabs(longitude) > 360)
        return cmb_error_at(error, NULL, 0, "%g, %g is no latitude and longitude", latitude, longitude);
    ros_numbers(message, "position_covariance", covariance, CMB_COUNT(covariance));
    double variance = (covariance[0] + covariance[4]) / 2;
    *fix = (cmb_fix){latitude * CMB_DEGREE, longitude * CMB_DEGREE, isfinite(altitude) ? altitude : 0,
                     variance > 0 && variance < CMB_MAX_COORDINATE ? sqrt(variance) : 0};
    return true;
}

void ros_earth_add(ros_earth *earth, cmb_fix fix, cmb_point place)
{
    cmb_projection plane = cmb_projection_at(earth->count ? earth->projection.origin : fix);
    cmb_point point = cmb_project(&plane, fix);
    double weight =
        1 / cmb_square(fix.deviation > 0 ? fmax(fix.deviation, LEAST_DEVIATION) : USUAL_DEVIATION);
    double share = weight / (earth->weight + weight), gain = earth->weight * share;
    cmb_point from = cmb_sub(point, earth->mean_fix), to = cmb_sub(place, earth->mean_place);
    earth->dot += gain * cmb_dot(from, to);
    earth->cross += gain * cmb_cross(from, to);
    earth->fix_spread += gain * cmb_dot(from, from);
    earth->place_spread += gain * cmb_dot(to, to);
    earth->mean_fix = cmb_between(earth->mean_fix, point, share);
    earth->mean_place = cmb_between(earth->mean_place, place, share);
    earth->weight += weight;
    earth->count++;

    bool has_moved = earth->place_spread > earth->weight * cmb_square(LEAST_SPREAD);
    double turn = has_moved ? atan2(earth->cross, earth->dot) : 0;
    cmb_point anchor =
        cmb_sub(earth->mean_place, cmb_to_world(cmb_frame_of((cmb_pose){0, 0, turn}), earth->mean_fix));
    plane.anchor = (cmb_pose){anchor.x, anchor.y, turn};
    earth->projection = plane;
    earth->is_new = true;
}

bool ros_take_projection(ros_earth *earth, cmb_projection *projection)
{
    bool is_new = earth->is_new;
    *projection = earth->projection;
    earth->is_new = false;
    return is_new;
}

double ros_earth_error(const ros_earth *earth)
{
    cmb_point turn = cmb_direction(earth->projection.anchor.yaw);
    double left = earth->fix_spread + earth->place_spread - 2 * (turn.x * earth->dot + turn.y * earth->cross);
    return sqrt(fmax(left, 0) / earth->weight);
}

static bool find_antenna(const ros_world *world, ros_message message, cmb_point *place)
{
    cmb_ego ego;
    if (!ros_ego_at(world, message.time, &ego))
        return false;
    const rigid_course *course = &world->ego->course;
    rigid mount;
    if (!ros_on_vehicle(world, ros_frame(message.value, "header.frame_id"), message.time, &mount,
                        &(cmb_error){0}) ||
        strcmp(ros_frame(message.value, "header.frame_id"), world->frame) == 0)
        mount = RIGID_IDENTITY;
    *place = cmb_place(cmb_pose_compose(ego.pose, rigid_flat(mount)));
    double gap =
        fmax(course->samples[0].time - message.time, message.time - course->samples[course->count - 1].time);
    return gap <= TIME_SLACK;
}

bool ros_to_fix(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    cmb_fix fix;
    cmb_point antenna;
    if (!ros_read_fix(message.value, &fix, &topic->error))
        return false;
    if (topic == world->earth.topic && find_antenna(world, message, &antenna))
        ros_earth_add(&world->earth, fix, antenna);
    *(cmb_fix *)topic->output = fix;
    return true;
}
