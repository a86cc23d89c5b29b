#include "following.h"

#include <camber/vehicle.h>

static const double STRIDE = 1, LEAST_LOOKOUT = 20;       /* m */
static const double LOOKOUT_TIME = 5;                     /* s */
static const double SIDE_ROOM = 0.25, STANDING_GAP = 2.5; /* m */
static const double BRAKING = 2;                          /* m/s^2, in comfort */
static const double CROSSING = 0.7; /* the cosine beyond which another does not drive along the plan */
static const double TIME_GAP = 1;   /* s, before and after one who crosses */
static const double CRAWL = 2;      /* m/s, that a vehicle at rest is taken to set off with */

/* From which the vehicle, after the headway, can brake to a stop behind a leader that brakes alike (Gipps
 * 1981). */
static double safe_speed(const follower *self, double gap, double leader_speed)
{
    double lag = BRAKING * self->headway, room = 2 * BRAKING * (gap - STANDING_GAP);
    return fmax(sqrt(fmax(lag * lag + leader_speed * leader_speed + room, 0)) - lag, 0);
}

static bool meets(const cmb_body *body, const cmb_object *other)
{
    cmb_body other_body = cmb_body_of(other);
    return cmb_body_gap(body, &other_body) < SIDE_ROOM;
}

/* The speed to keep for one road user, if the body meets it `distance` ahead; else INFINITY. */
static double speed_for(const follower *self, const cmb_prediction *future, const cmb_body *body,
                        double distance)
{
    cmb_object other;
    if (future->probability < self->least_probability ||
        !cmb_prediction_at(future, self->ego->time, &other) ||
        cmb_pose_relative(self->ego->pose, other.pose).x < self->vehicle->wheelbase)
        return INFINITY;
    double along = cmb_dot(body->frame.forward, cmb_direction(other.pose.yaw));
    if (meets(body, &other) && (along > CROSSING || fabs(other.speed) < CRAWL))
        return safe_speed(self, distance, fmax(other.speed * along, 0));

    /* One who will cross or merge there is let by, if there is still room to stop for that. */
    double arrival = self->ego->time + distance / fmax(self->ego->speed, CRAWL);
    if (along > CROSSING || cmb_square(self->ego->speed) > 4 * BRAKING * distance)
        return INFINITY;
    for (int step = -2; step <= 2; step++)
        if (cmb_prediction_at(future, arrival + step * TIME_GAP / 2, &other) && meets(body, &other))
            return safe_speed(self, distance, 0);
    return INFINITY;
}

double following_speed(const follower *self, const cmb_tracker *place, const cmb_path *plan, bool *blocked)
{
    double lookout = cmb_tracker_to_stop(place, plan, fmax(LEAST_LOOKOUT, LOOKOUT_TIME * self->ego->speed));
    double most = INFINITY;
    *blocked = false;
    for (int step = 1; step * STRIDE <= lookout; step++) {
        cmb_object box = cmb_vehicle_box(self->vehicle,
                                         cmb_waypoint_pose(cmb_tracker_ahead(place, plan, step * STRIDE)), 0);
        cmb_body body = cmb_body_of(&box);
        double gap = (step - 1) * STRIDE;
        if (cmb_body_clearance(&body, self->obstacles, SIDE_ROOM) < 0) {
            *blocked = gap <= STANDING_GAP + STRIDE;
            return fmin(most, safe_speed(self, gap, 0));
        }
        for (size_t i = 0; self->predictions && i < self->predictions->count; i++)
            most = fmin(most, speed_for(self, &self->predictions->items[i], &body, gap));
    }
    return most;
}
