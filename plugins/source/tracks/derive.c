#include "derive.h"

#include "../common/category.h"

#include <string.h>

static const double SAME_TIME = 1e-6; /* s */
static const double SPAN = 0.399;     /* s, over which a move is taken, so that noise matters little */
static const double FORGOTTEN = 30;   /* s of absence, after which an id is another object's */
static const double VEHICLE_STILL = 0.5, WALKER_STILL = 0.1; /* m/s, below which a move has no direction */
static const double TOP_SPEED = 70, FIX_NOISE = 3;           /* m/s and m: how far a track can get */
static const double FIRST_WAY = 0.75;                        /* m that a front must move to give a heading */
enum { KEPT = 6 };

typedef struct {
    double time;
    cmb_point place;
} visit;

typedef struct {
    visit visits[KEPT]; /* the latest first, a part of the span apart */
    size_t count;
    visit last;
    cmb_point first;
    cmb_object object; /* as it was last given */
    bool has_yaw;
} past;

static void remember(past *own, visit now)
{
    own->last = now;
    if (own->count && now.time - own->visits->time < SPAN / (KEPT - 2))
        return;
    memmove(own->visits + 1, own->visits, (KEPT - 1) * sizeof(visit));
    own->visits[0] = now;
    own->count += own->count < KEPT;
}

static cmb_point past_velocity(const past *own, visit now)
{
    if (!own->count)
        return cmb_xy(0, 0);
    const visit *from = own->visits;
    while (now.time - from->time < SPAN && from + 1 < own->visits + own->count)
        from++;
    return cmb_scale(cmb_sub(now.place, from->place), 1 / (now.time - from->time));
}

/* The centre trails the front on a tractrix: the tangent of half its angle to the move decays with the way.
 */
static double trailing_yaw(const past *own, cmb_point front, double reach)
{
    double course = cmb_bearing(own->last.place, front), way = cmb_distance(own->last.place, front);
    return course + 2 * atan(tan(cmb_wrap(own->object.pose.yaw - course) / 2) * exp(-way / reach));
}

/* From the front's path. The jitter of a standing vehicle must not give it a first heading. */
static void follow_front(past *own, cmb_object *object, cmb_point front)
{
    if (own->has_yaw) {
        object->pose.yaw = cmb_wrap(trailing_yaw(own, front, fmax(object->length / 2, FIRST_WAY)));
    } else if (cmb_distance(own->first, front) > FIRST_WAY) {
        object->pose.yaw = cmb_bearing(own->first, front);
    }
}

static void derive_motion(past *own, track_row *row, visit now, int reference)
{
    cmb_object *object = &row->object;
    bool is_stated = !isnan(row->velocity.x + row->velocity.y);
    cmb_point velocity = is_stated ? row->velocity : past_velocity(own, now);
    double still = cmb_is_motor_vehicle(object) ? VEHICLE_STILL : WALKER_STILL;
    bool moves = cmb_norm(velocity) > still && !(fabs(object->speed) < still / 2);
    if (isnan(object->speed))
        object->speed =
            isnan(object->pose.yaw) ? cmb_norm(velocity) : cmb_dot(velocity, cmb_direction(object->pose.yaw));
    if (isnan(object->pose.yaw) && reference == FRONT && !is_stated)
        follow_front(own, object, now.place);
    else if (isnan(object->pose.yaw) && moves)
        object->pose.yaw = cmb_wrap(atan2(velocity.y, velocity.x) + (object->speed < 0 ? CMB_PI : 0));
    if (isnan(object->pose.yaw))
        object->pose.yaw = own->has_yaw ? own->object.pose.yaw : row->resting_yaw;
    else
        own->has_yaw = true;
}

static void derive_shape(const past *own, cmb_object *object)
{
    if (object->category < 0)
        object->category = own->count ? own->object.category : CMB_OTHER;
    if (own->count && isnan(object->length))
        object->length = own->object.length;
    if (own->count && isnan(object->width))
        object->width = own->object.width;
    fill_usual_size(object);
}

static bool is_no_fix(const past *own, visit now, bool starts_at_zero)
{
    if (now.place.x != 0 || now.place.y != 0)
        return false;
    return own->count ? cmb_norm(own->last.place) > FIX_NOISE + TOP_SPEED * (now.time - own->last.time)
                      : !starts_at_zero;
}

row_verdict complete_row(track_memory *pasts, track_row *row, int reference, bool starts_at_zero)
{
    cmb_object *object = &row->object;
    past *own = track_memory_recall(pasts, object->id, row->time, sizeof(past));
    visit now = {row->time, cmb_place(object->pose)};
    if (own->count && now.time <= own->last.time + SAME_TIME)
        return ROW_REPEATED;
    if (now.time > own->last.time + FORGOTTEN)
        *own = (past){0};
    if (is_no_fix(own, now, starts_at_zero))
        return ROW_NO_FIX;
    own->first = own->count ? own->first : now.place;
    derive_shape(own, object);
    derive_motion(own, row, now, reference);
    remember(own, now);
    own->object = *object;

    double ahead = reference == FRONT ? -object->length / 2 : reference == REAR ? object->length / 2 : 0;
    if (!own->has_yaw && ahead != 0 && fabs(object->speed) > VEHICLE_STILL)
        return ROW_UNPLACED;
    if (!own->has_yaw)
        object->speed = 0; /* it would point the wrong way */
    else if (ahead != 0)
        object->pose = cmb_pose_compose(object->pose, (cmb_pose){ahead, 0, 0});
    return ROW_WHOLE;
}
