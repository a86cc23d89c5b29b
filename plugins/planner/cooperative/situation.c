#include "situation.h"
#include <camber/memory.h>
#include <camber/vehicle.h>

#define CORNERING 2.5   /* m/s^2 */
#define TOWN_SPEED 13.9 /* m/s, where the map has no limit */
#define SIDE_MARGIN 0.3 /* m */

static void read_ego(situation *self, const cmb_path *route, const cmb_vehicle *vehicle, const cmb_ego *ego)
{
    double to_end = cmb_tracker_to_stop(&self->tracker, route, WAY_LENGTH);
    self->ego = (driver){.speed = fmax(ego->speed, 0),
                         .acceleration_limit = vehicle->max_acceleration,
                         .braking_limit = vehicle->max_deceleration,
                         .leader_gap = to_end < WAY_LENGTH ? to_end + 3 : INFINITY};
    self->way.count = 0;
    for (int metre = 0; metre < WAY_LENGTH; metre++) {
        cmb_waypoint point = cmb_tracker_ahead(&self->tracker, route, metre);
        self->ego.wanted[metre] = fmin(fabs(point.speed), vehicle->max_speed);
        if (metre <= fmax(to_end, 1))
            cmb_curve_add(&self->way, cmb_place(cmb_vehicle_box(vehicle, cmb_waypoint_pose(point), 0).pose));
    }
    driver_heed_bends(&self->ego, &self->way, fmin(CORNERING, vehicle->max_lateral_acceleration));
}

static void heed_as_leader(situation *self, const cmb_object *own, const cmb_object *other)
{
    cmb_curve_place place = cmb_curve_locate(&self->way, cmb_place(other->pose), 0, INFINITY);
    double skew = other->pose.yaw - cmb_curve_pose(&self->way, place.along).yaw;
    double along = fabs(cos(skew)), across = fabs(sin(skew));
    double beside = place.distance - (own->width + along * other->width + across * other->length) / 2;
    double gap = place.along - (own->length + along * other->length + across * other->width) / 2;
    if (place.along > 0 && beside < SIDE_MARGIN && gap < self->ego.leader_gap) {
        self->ego.leader_gap = gap;
        self->ego.leader_speed = fmax(other->speed * cos(skew), 0);
    }
}

static cmb_interval united(cmb_interval a, cmb_interval b)
{
    return (cmb_interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static driver driver_of(const situation *self, const cmb_object *object, const cmb_curve *way)
{
    double limit = self->network.lanes->items[self->other_ways.lane].speed_limit;
    driver other = {.speed = fmax(object->speed, 0),
                    .acceleration_limit = 2.5,
                    .braking_limit = 8,
                    .leader_gap = INFINITY};
    for (int metre = 0; metre < WAY_LENGTH; metre++)
        other.wanted[metre] = fmax(limit > 0 ? limit : TOWN_SPEED, object->speed);
    driver_heed_bends(&other, way, CORNERING);
    return other;
}

/* Which way the other will take is not known, so the zone holds those of all its ways. */
static bool find_encounter(situation *self, const cmb_approach *own, const cmb_object *object,
                           encounter *meeting)
{
    cmb_ways *ways = &self->other_ways;
    bool found = false;
    cmb_ways_find(ways, &self->network, object->pose, WAY_LENGTH / 2.0);
    for (size_t i = 0; i < ways->count; i++) {
        cmb_approach other = {*object, &ways->curves[i],
                              cmb_network_right_of_way(&self->network, ways->lane)};
        cmb_conflict conflict, *known = &meeting->conflict;
        if (!cmb_conflict_find(own, &other, &conflict))
            continue;
        if (found) {
            conflict.own = united(conflict.own, known->own);
            conflict.other = united(conflict.other, known->other);
            conflict.precedence =
                conflict.precedence < known->precedence ? conflict.precedence : known->precedence;
        } else {
            meeting->other = driver_of(self, object, other.way);
        }
        *known = conflict;
        found = true;
    }
    return found;
}

/* With too many, those furthest from their zones are left for later. */
static void keep(situation *self, const encounter *meeting)
{
    encounter *slot = &self->encounters[self->count < MOST_ENCOUNTERS ? self->count : 0];
    for (size_t i = 0; self->count == MOST_ENCOUNTERS && i < self->count; i++)
        slot =
            self->encounters[i].conflict.other.low > slot->conflict.other.low ? &self->encounters[i] : slot;
    if (self->count == MOST_ENCOUNTERS && slot->conflict.other.low < meeting->conflict.other.low)
        return;
    self->count += self->count < MOST_ENCOUNTERS;
    slot->conflict = meeting->conflict;
    slot->other = meeting->other;
}

bool situation_read(situation *self, const cmb_path *route, const cmb_vehicle *vehicle, const cmb_ego *ego,
                    const cmb_objects *objects)
{
    if (!cmb_tracker_update(&self->tracker, route, ego))
        return false;
    read_ego(self, route, vehicle, ego);
    double along;
    int32_t lane = cmb_network_locate(&self->network, ego->pose, 3, &along);
    cmb_approach own = {cmb_vehicle_box(vehicle, ego->pose, ego->speed), &self->way,
                        lane < 0 ? CMB_YIELD : cmb_network_right_of_way(&self->network, lane)};
    self->count = 0;
    for (const cmb_object *object = objects->items; object < objects->items + objects->count; object++) {
        encounter meeting = {0};
        heed_as_leader(self, &own.object, object);
        if (object->category <= CMB_BICYCLE && find_encounter(self, &own, object, &meeting))
            keep(self, &meeting);
    }
    return true;
}

void situation_free(situation *self)
{
    for (size_t i = 0; i < MOST_ENCOUNTERS; i++) {
        free(self->encounters[i].profiles);
        free(self->encounters[i].passages);
    }
    cmb_network_free(&self->network);
    cmb_curve_free(&self->way);
    cmb_ways_free(&self->other_ways);
}
