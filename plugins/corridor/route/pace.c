#include "pace.h"

static const double HASTE = 1.2, MOST_HASTE = 35; /* times the mean speed that is needed; m/s */
static const double WALKING = 1.8;                /* m/s, of someone hidden */
static const double REACTION = 0.3;               /* s */
static const double HARD_BRAKING = 0.7;           /* of the vehicle's most */
static const double SLOWING = 2;                  /* m/s^2, towards such a place */
static const double CRAWL = 4;                    /* m/s, at which anything may be passed */
static const double SHADOW = 1.5; /* m by which a ray must outreach the next to pass a corner */
static const double MOVING = 1, BOX_SLACK = 0.7; /* m/s, m */

double pace_for_goal(const cmb_goal *goal, double distance, double now)
{
    double deadline = goal && goal->region_count ? -INFINITY : INFINITY;
    for (size_t i = 0; goal && i < goal->region_count; i++)
        deadline = fmax(deadline, goal->regions[i].time.high);
    return deadline > now ? fmin(HASTE * distance / fmax(deadline - now, 1), MOST_HASTE) : 0;
}

static bool moves(const cmb_objects *objects, cmb_point point)
{
    for (size_t i = 0; objects && i < objects->count; i++) {
        const cmb_object *object = &objects->items[i];
        cmb_point local = cmb_to_local(cmb_frame_of(object->pose), point);
        double slack = BOX_SLACK + fabs(object->speed) * REACTION;
        if (fabs(local.x) < object->length / 2 + slack && fabs(local.y) < object->width / 2 + BOX_SLACK &&
            (fabs(object->speed) > MOVING || object->category == CMB_PEDESTRIAN))
            return true;
    }
    return false;
}

/* One who starts `room` beside the body is in its way after room / WALKING. A vehicle that is nearer than it
 * drives in that time passes first; any farther one must stop, so v^2 / 2b + v REACTION <= v room / WALKING.
 */
static double passing_speed(double room, double braking)
{
    return fmax(2 * braking * (room / WALKING - REACTION), CRAWL);
}

double pace_for_shadows(const cmb_scan *scan, const cmb_ego *ego, const cmb_vehicle *vehicle,
                        const cmb_objects *objects, const cmb_curve *line)
{
    cmb_pose then = cmb_pose_along_arc(ego->pose, 0, ego->speed * (scan->time - ego->time));
    cmb_frame sensor = cmb_frame_of(cmb_pose_compose(then, scan->mount));
    double front = vehicle->wheelbase + vehicle->front_overhang, most = INFINITY;
    for (size_t i = 1; i < scan->count && line->count > 1; i++) {
        size_t near = scan->ranges[i] < scan->ranges[i - 1] ? i : i - 1;
        if (fabsf(scan->ranges[i] - scan->ranges[i - 1]) < SHADOW || !(scan->ranges[near] > 0))
            continue;
        cmb_point corner =
            cmb_to_world(sensor, cmb_scale(cmb_direction(scan->first_angle + (double)near * scan->angle_step),
                                           scan->ranges[near]));
        cmb_curve_place place = cmb_curve_locate(line, corner, 0, INFINITY);
        double room = place.distance - vehicle->width / 2;
        bool faces_the_way = (near == i) == (place.lateral > 0);
        if (place.along > front && room > 0 && faces_the_way && !moves(objects, corner))
            most = fmin(most, sqrt(cmb_square(passing_speed(room, HARD_BRAKING * vehicle->max_deceleration)) +
                                   2 * SLOWING * fmax(place.along - 2 * front, 0)));
    }
    return most;
}
