/* Who goes first where two ways cross, merge or share one lane. */
#include "traffic.h"
#include <camber/conflict.h>

#define TIME_MARGIN 2.0 /* s, between one leaving and the other coming */
#define PATIENCE 6.0    /* s, for which a courteous driver waits */

static double time_to_reach(double distance, double speed)
{
    return fmax(distance, 0) / fmax(speed, 0.1);
}

/* When speeding up gently. */
static double time_to_clear(double distance, double speed)
{
    const double acceleration = 1;
    return (sqrt(speed * speed + 2 * acceleration * fmax(distance, 0)) - speed) / acceleration;
}

static bool can_stop(double distance, double speed, double braking)
{
    return distance > 0 && speed * speed < 2 * braking * distance;
}

static bool is_held_by_light(const traffic *self, const road_user *user)
{
    for (size_t i = 0; user->actor && i < self->signals.count; i++)
        if (self->signals.items[i].lane == user->actor->lane &&
            self->signals.items[i].state == CMB_SIGNAL_RED)
            return true;
    return false;
}

static bool must_wait(const road_user *own, const road_user *other, const cmb_conflict *conflict)
{
    double speed = own->object.speed, other_speed = other->object.speed;
    if (!can_stop(conflict->own.low, speed, 7))
        return false;
    if (!can_stop(conflict->other.low, other_speed, 4))
        return true;
    double other_arrives = time_to_reach(conflict->other.low, other_speed);
    int order = conflict->precedence;
    if (order == 0) /* first come, first served */
        order = conflict->own.low < conflict->other.low ? 1 : -1;
    if (order < 0)
        return time_to_clear(conflict->own.high, speed) + TIME_MARGIN > other_arrives;
    bool other_is_first =
        time_to_clear(conflict->other.low, other_speed) < time_to_reach(conflict->own.low, speed);
    return own->actor->courteous && other_is_first && own->actor->waited < PATIENCE &&
           can_stop(conflict->own.low, speed, 2.5);
}

double distance_to_give_way(const traffic *self, const road_user *user)
{
    double nearest = INFINITY;
    cmb_approach own = {user->object, &user->ahead, user->right_of_way};
    for (size_t i = 0; user->near_junction && i < self->user_count; i++) {
        const road_user *other = &self->users[i];
        if (other == user || other->ahead.count < 2 || is_held_by_light(self, other))
            continue;
        cmb_conflict conflict;
        if (cmb_conflict_find(&own, &(cmb_approach){other->object, &other->ahead, other->right_of_way},
                              &conflict) &&
            must_wait(user, other, &conflict))
            nearest = fmin(nearest, conflict.own.low);
    }
    return nearest;
}
