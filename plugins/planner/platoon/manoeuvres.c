#include "manoeuvres.h"

#include <camber/geometry.h>

/* s for which a message holds, by kind. Where a vehicle is can be reckoned on; a warning lasts. */
static const double HOLDS[MESSAGE_KINDS] = {[CMB_CAM] = 3, [CMB_DENM] = 10, [CMB_ICLCM] = 3};
static const double RECKONED_BRAKING = 0.5; /* s, for which a sender's acceleration is taken to go on */
static const double SAME_WAY = 0.7;         /* a cosine */

static const struct {
    double zone;          /* m before the roadworks, from which gaps are opened */
    double head_start;    /* m, by which the closed lane's vehicle goes first of two abreast */
    double gap, time_gap; /* m and s, that make a gap safe */
    double promise;       /* s, for which "safe to merge" holds */
    double reach;         /* m, within which one behind must agree */
    double straddling;    /* lane widths from the other lane, within which a vehicle still counts as in it */
    double run_out;       /* m before the roadworks at which it waits, to have room to pull out */
} MERGE = {.zone = 300,
           .head_start = 2,
           .gap = 2,
           .time_gap = 0.4,
           .promise = 0.5,
           .reach = 50,
           .straddling = 0.85,
           .run_out = 15};

static const struct {
    double zone; /* m before its centre, from which vehicles take turns */
    double size; /* m from its centre to where a vehicle's centre waits */
} JUNCTION = {.zone = 80, .size = 12};

static const struct {
    double ahead, behind; /* m from the ambulance, within which way is made */
    double aside;         /* lane widths from the lane's centre */
    double pace;          /* of the cruising speed */
} RESCUE = {.ahead = 200, .behind = 10, .aside = 0.3, .pace = 0.7};

static const cmb_radio_message *news(const outlook *seen, size_t id, int kind)
{
    const acquaintance *other = &seen->others[id];
    return other->has[kind] && seen->time - other->last[kind].time < HOLDS[kind] ? &other->last[kind] : NULL;
}

/* Where a sender is now, in the vehicle's frame. */
static cmb_pose place_of(const outlook *seen, const cmb_radio_message *message)
{
    cmb_pose now =
        cmb_pose_along_arc(message->sender.pose, 0, message->sender.speed * (seen->time - message->time));
    return cmb_pose_relative(seen->own->body.pose, now);
}

/* The same from its lane's centre and along that, for a vehicle that is itself moving sideways. */
static cmb_point place_on_road(const outlook *seen, const cmb_radio_message *message)
{
    cmb_pose there = place_of(seen, message);
    cmb_point along = cmb_to_local(cmb_frame_of((cmb_pose){0, 0, there.yaw}), cmb_place(there));
    return cos(there.yaw) > SAME_WAY ? cmb_xy(along.x, along.y + seen->own->offset) : cmb_xy(NAN, NAN);
}

/* `apart` is from centre to centre. The nearer of two leaders stands. */
static bool follow(const outlook *seen, size_t id, double apart, cmb_leader *leader)
{
    const cmb_radio_message *cam = news(seen, id, CMB_CAM);
    double gap = apart - (seen->own->body.length + (cam ? cam->sender.length : 0)) / 2;
    if (!cam || (leader->found && leader->gap <= gap))
        return false;
    double speed = cam->sender.speed + cam->acceleration * fmin(seen->time - cam->time, RECKONED_BRAKING);
    *leader = (cmb_leader){true, gap, fmax(speed, 0), speed > 0 ? cam->acceleration : 0};
    return true;
}

static void stop_within(double gap, cmb_intent *intent)
{
    if (!intent->stop.found || gap < intent->stop.gap)
        intent->stop = (cmb_leader){true, gap, 0, 0};
}

static bool find_warning(const outlook *seen, int32_t cause, cmb_interval along, cmb_point *place)
{
    for (size_t id = 0; id < seen->count; id++) {
        const cmb_radio_message *denm = news(seen, id, CMB_DENM);
        *place = denm && denm->cause == cause ? place_on_road(seen, denm) : cmb_xy(NAN, NAN);
        if (place->x > along.low && place->x < along.high)
            return true;
    }
    return false;
}

static bool is_safe_gap(double gap, double speed)
{
    return gap > MERGE.gap + MERGE.time_gap * speed;
}

static bool has_agreed(const outlook *seen, size_t id)
{
    const cmb_radio_message *word = news(seen, id, CMB_ICLCM);
    return word && word->safe_to_merge && word->partner == seen->own->body.id &&
           seen->time - word->time < MERGE.promise;
}

/* The two platoons zip together: each vehicle falls in behind the next one ahead in the other lane. One in
 * the open lane says for whom it does, and when the gap is safe; one in the closed lane waits for that word.
 */
void merge_platoons(const outlook *seen, resolve *decided, cmb_intent *intent, cmb_radio_message *told)
{
    double width = seen->lane_width, speed = seen->own->body.speed, nearest_behind = -MERGE.reach;
    intent->offset = decided->lane_shift;
    cmb_point works;
    if (!find_warning(seen, CMB_ROADWORKS_AHEAD, (cmb_interval){0, MERGE.zone}, &works))
        return;
    bool is_closed = fabs(works.y) < width / 2,
         is_merged = fabs(seen->own->offset - decided->lane_shift) < width / 4;
    if (is_closed && decided->lane_shift != 0 && is_merged)
        return;
    double other_lane = is_closed ? -width : works.y, lead = is_closed ? MERGE.head_start : -MERGE.head_start;
    int64_t behind = CMB_NOBODY;
    for (size_t id = 0; id < seen->count; id++) {
        const cmb_radio_message *cam = news(seen, id, CMB_CAM);
        cmb_point place =
            cam && cmb_is_motor_vehicle(&cam->sender) ? place_on_road(seen, cam) : cmb_xy(NAN, NAN);
        if (!(fabs(place.y - other_lane) < MERGE.straddling * width))
            continue;
        if (place.x > lead && follow(seen, id, place.x, &intent->partner) && !is_closed)
            told->partner = (int64_t)id;
        if (place.x <= lead && place.x > nearest_behind) {
            nearest_behind = place.x;
            behind = (int64_t)id;
        }
    }
    bool has_room = !intent->partner.found || is_safe_gap(intent->partner.gap, speed);
    told->safe_to_merge = !is_closed && intent->partner.found && has_room;
    if (is_closed && has_room && (behind == CMB_NOBODY || has_agreed(seen, (size_t)behind)))
        intent->offset = decided->lane_shift = other_lane;
    if (is_closed && decided->lane_shift == 0)
        stop_within(works.x - MERGE.run_out, intent);
}

/* Vehicles take their turns by their distance from the junction, as one platoon whose gaps have room for the
 * junction itself. None enters before the one ahead of it has left. */
void cross_junction(const outlook *seen, resolve *decided, cmb_intent *intent, cmb_radio_message *told)
{
    const cmb_member *own = seen->own;
    told->at_junction =
        own->meets_junction && own->to_junction < JUNCTION.zone && own->to_junction > -2 * JUNCTION.size;
    told->to_junction = own->to_junction;
    decided->has_entered |= own->to_junction < JUNCTION.size - own->body.length / 2;
    if (!told->at_junction || decided->has_entered)
        return;
    bool hears_anyone = false;
    for (size_t id = 0; id < seen->count; id++) {
        const cmb_radio_message *word = news(seen, id, CMB_ICLCM);
        hears_anyone |= news(seen, id, CMB_CAM) != NULL;
        if (!word || !word->at_junction || word->lane == own->lane)
            continue;
        double theirs = word->to_junction - word->sender.speed * (seen->time - word->time);
        if (theirs < own->to_junction && theirs > -JUNCTION.size)
            follow(seen, id, own->to_junction - theirs - JUNCTION.size, &intent->partner);
    }
    bool is_too_near = intent->partner.found && intent->partner.gap < 0;
    if (is_too_near || (own->gives_way && !hears_anyone && seen->count > 1))
        stop_within(own->to_junction - JUNCTION.size + own->body.length / 2, intent);
}

/* The ambulance drives between two lanes. Those ahead of it pull outwards, and slow down. */
void make_way(const outlook *seen, cmb_intent *intent)
{
    cmb_point ambulance;
    if (seen->own->role == CMB_AMBULANCE) {
        intent->offset = seen->lane_width / 2;
    } else if (find_warning(seen, CMB_EMERGENCY_VEHICLE, (cmb_interval){-RESCUE.ahead, RESCUE.behind},
                            &ambulance)) {
        bool is_leftmost = ambulance.y < -seen->lane_width / 4;
        intent->offset += (is_leftmost ? RESCUE.aside : -RESCUE.aside) * seen->lane_width;
        intent->speed *= RESCUE.pace;
    }
}
