#include <camber/guidance.h>

#define STEEPEST_APPROACH 0.6 /* rad */
#define APPROACH_SPEED 1.5    /* m/s, towards the path */
#define CORRECTION_LIMIT 4.0  /* m/s^2 */

#define ARRIVED 0.02     /* m */
#define USUAL_PERIOD 0.1 /* s, until one has been measured */
#define SPEED_TIME 0.25  /* s, in which an error of speed decays */
#define PLACE_TIME 1.0   /* s, likewise for being behind a timed path */

bool cmb_guidance_update(cmb_guidance *guidance, const cmb_path *path, const cmb_vehicle *vehicle,
                         const cmb_ego *ego)
{
    if (guidance->running && ego->time > guidance->time)
        guidance->period = ego->time - guidance->time;
    guidance->time = ego->time;
    guidance->running = true;
    guidance->speed = ego->speed;
    guidance->delay =
        cmb_vehicle_delay(vehicle, ego->speed) + (vehicle->steer_lag > 0 ? 0.5 : 1) * guidance->period;
    const cmb_tracker *tracker = &guidance->tracker;
    if (!cmb_tracker_update(&guidance->tracker, path, ego))
        return false;
    guidance->slip = cmb_vehicle_slip(vehicle, tracker->error.curvature, ego->speed);
    guidance->lateral = tracker->error.lateral;
    guidance->heading = (tracker->point.reverse ? -1 : 1) * (tracker->error.heading - guidance->slip);
    guidance->curvature = cmb_tracker_ahead(tracker, path, fabs(ego->speed) * guidance->delay).curvature;
    return true;
}

double cmb_guidance_offset(const cmb_guidance *guidance, double lever)
{
    double most = lever * fmin(STEEPEST_APPROACH, APPROACH_SPEED / fmax(fabs(guidance->speed), 0.1));
    return cmb_clamp(guidance->lateral, -most, most);
}

double cmb_guidance_steer(const cmb_guidance *guidance, const cmb_vehicle *vehicle, double curvature)
{
    double most = CORRECTION_LIMIT / fmax(cmb_square(guidance->speed), 0.01);
    curvature = cmb_clamp(curvature, guidance->curvature - most, guidance->curvature + most);
    return cmb_clamp(cmb_vehicle_steer_for(vehicle, curvature, guidance->speed), -vehicle->max_steer,
                     vehicle->max_steer);
}

/* The square of the most speed that a point allows. */
static double allowed(const cmb_waypoint *point, cmb_pace pace)
{
    double squared = cmb_square(point->speed), bend = fabs(point->curvature);
    return squared * bend > pace.lateral ? pace.lateral / bend : squared;
}

/* The most speed at `lead` metres ahead, from which all that follows can be met by braking. */
static double profile_speed(const cmb_tracker *tracker, const cmb_path *path, cmb_pace pace, double lead)
{
    size_t index = tracker->segment;
    const cmb_waypoint *from = &path->points[index], *to = &path->points[(index + 1) % path->count];
    cmb_waypoint here = tracker->point;
    here.speed = fmax(fabs(from->speed), fabs(to->speed)); /* so that a path may start from rest */
    double squared = fmin(allowed(&here, pace), cmb_square(pace.top_speed));
    double distance =
        -lead - tracker->share * cmb_distance(cmb_waypoint_place(*from), cmb_waypoint_place(*to));
    for (size_t passed = 0; passed < path->count && 2 * pace.braking * distance < squared; passed++) {
        from = &path->points[index];
        index = index + 1 < path->count ? index + 1 : 0;
        to = &path->points[index];
        distance += cmb_distance(cmb_waypoint_place(*from), cmb_waypoint_place(*to));
        bool stops = to->reverse != here.reverse || (index + 1 == path->count && !path->closed);
        double there = (stops ? 0 : allowed(to, pace)) + (distance > 0 ? 2 * pace.braking * distance : 0);
        squared = there < squared ? there : squared;
        if (stops)
            break;
    }
    return sqrt(squared);
}

/* Speeds here are along the gear, so that they are positive. */
static double keep_times(const cmb_guidance *guidance, const cmb_path *path, double gear, double period)
{
    cmb_waypoint now = cmb_path_at_time(path, guidance->time);
    cmb_waypoint next = cmb_path_at_time(path, guidance->time + period);
    double behind =
        gear *
        cmb_to_local(cmb_frame_of(cmb_waypoint_pose(guidance->tracker.point)), cmb_waypoint_place(now)).x;
    double speed = gear * guidance->speed, wanted = fmax(gear * now.speed, 0),
           coming = fmax(gear * next.speed, 0);
    if (guidance->time >= path->points[path->count - 1].time)
        wanted = coming = 0;
    if (wanted == 0 && coming == 0 && behind < ARRIVED)
        return -speed / period;
    return (coming - wanted) / period + (wanted + behind / PLACE_TIME - speed) / fmax(SPEED_TIME, period);
}

double cmb_guidance_acceleration(const cmb_guidance *guidance, const cmb_path *path,
                                 const cmb_vehicle *vehicle, cmb_pace pace)
{
    double period = guidance->period > 0 ? guidance->period : USUAL_PERIOD;
    const cmb_tracker *tracker = &guidance->tracker;
    double gear = tracker->point.reverse ? -1 : 1, speed = gear * guidance->speed;
    if (!tracker->placed || speed < -0.01)
        return cmb_clamp(-guidance->speed / period, -vehicle->max_deceleration, vehicle->max_deceleration);
    pace.top_speed = fmin(pace.top_speed, gear > 0 ? vehicle->max_speed : vehicle->max_reverse_speed);
    double acceleration, most = path->timed ? vehicle->max_acceleration : pace.speeding_up;
    if (path->timed)
        acceleration = keep_times(guidance, path, gear, period);
    else if (cmb_tracker_to_stop(tracker, path, ARRIVED) < ARRIVED)
        acceleration = -speed / period;
    else
        acceleration = (profile_speed(tracker, path, pace, speed * period) - speed) / period;
    return gear * cmb_clamp(acceleration, fmax(-vehicle->max_deceleration, -speed / period), most);
}

/* The plan's own controls, with the feedback of Kanayama et al. (1990). */
cmb_drive cmb_guidance_drive(const cmb_path *path, const cmb_vehicle *vehicle, const cmb_ego *ego,
                             double period)
{
    double reach = vehicle->wheelbase / 2;
    cmb_waypoint now = cmb_path_at_time(path, ego->time), next = cmb_path_at_time(path, ego->time + period);
    cmb_pose off = cmb_pose_relative(cmb_waypoint_pose(now), ego->pose);
    double curvature = cmb_path_at_time(path, ego->time + period + vehicle->steer_lag).curvature;
    curvature -= off.y / (reach * reach) + 2 * (now.reverse ? -off.yaw : off.yaw) / reach;
    double speed = next.speed - 2 * off.x / PLACE_TIME;
    return (cmb_drive){.speed = speed * next.speed > 0 ? speed : 0,
                       .steer = cmb_vehicle_steer_for(vehicle, curvature, ego->speed)};
}
