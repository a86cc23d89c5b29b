#include "../common/cacc.h"

#include <camber/guidance.h>
#include <camber/plugin.h>

static const double SIGHT = 120, SIGHT_STEP = 4; /* m along the path */
static const double BESIDE = 0.3;   /* m, beyond which one that does not overlap is in another lane */
static const double SAME_WAY = 0.5; /* a cosine */
static const double STANDING = 0.5; /* m/s, below which it does not matter where one faces */
static const double COMFORT = 2;    /* m/s^2, with which it follows the path */

typedef struct {
    cacc_settings settings;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    const cmb_objects *objects;
    const cmb_radio_messages *heard;
    cmb_throttle *throttle;
    cmb_guidance guidance;
    cacc law;
} controller;

/* The nearest road user on the path, as a radar would give it now. */
static cmb_leader look_along_path(const controller *self)
{
    const cmb_vehicle *vehicle = self->vehicle;
    cmb_leader nearest = {0};
    for (int step = 0; step * SIGHT_STEP < SIGHT && !nearest.found; step++) {
        cmb_pose on_path = cmb_waypoint_pose(
            cmb_tracker_ahead(&self->guidance.tracker, self->path, (step + 0.5) * SIGHT_STEP));
        for (const cmb_object *other = self->objects->items;
             other < self->objects->items + self->objects->count; other++) {
            cmb_pose now =
                cmb_pose_along_arc(other->pose, 0, other->speed * (self->ego->time - self->objects->time));
            cmb_pose seen = cmb_pose_relative(on_path, now);
            double gap = (step + 0.5) * SIGHT_STEP + seen.x - other->length / 2 - vehicle->wheelbase -
                         vehicle->front_overhang;
            if (fabs(seen.x) < SIGHT_STEP && fabs(seen.y) < (vehicle->width + other->width) / 2 + BESIDE &&
                gap > -other->length / 2 && (cos(seen.yaw) > SAME_WAY || fabs(other->speed) < STANDING) &&
                (!nearest.found || gap < nearest.gap))
                nearest = (cmb_leader){true, gap, other->speed * cos(seen.yaw), 0};
        }
    }
    return nearest;
}

static cmb_status step(void *state, const cmb_host *host)
{
    controller *self = state;
    const cmb_vehicle *vehicle = self->vehicle;
    bool has_path = cmb_guidance_update(&self->guidance, self->path, vehicle, self->ego);
    cmb_pace pace = {vehicle->max_lateral_acceleration, fmin(COMFORT, vehicle->max_acceleration),
                     fmin(COMFORT, vehicle->max_deceleration), vehicle->max_speed};
    double command = cmb_guidance_acceleration(&self->guidance, self->path, vehicle, pace);
    cacc_begin(&self->law, &self->settings, host->time, self->ego->speed);
    if (has_path && self->objects && host->fresh(host, self->objects))
        leader_take_echo(&self->law.ahead, look_along_path(self));
    cmb_object own = cmb_vehicle_box(vehicle, self->ego->pose, self->ego->speed);
    if (self->heard && host->fresh(host, self->heard))
        leader_take_cams(&self->law.ahead, self->heard, CMB_THE_EGO, &own);

    /* Braking must not turn into reversing. */
    cmb_leader leader =
        has_path && !self->guidance.tracker.point.reverse ? leader_of(&self->law.ahead) : (cmb_leader){0};
    command = fmin(command, fmax(cacc_follow(&self->law, &self->settings, leader),
                                 -self->law.speed / self->law.seconds));
    self->throttle->acceleration =
        cacc_end(&self->law, &self->settings, command,
                 (cmb_interval){-vehicle->max_deceleration, vehicle->max_deceleration});
    if (leader.found)
        host->metric(host, "gap", leader.gap);
    return CMB_OK;
}

CMB_PLUGIN(controller, "control.cacc",
           "Keeps to a path as control.speed does, and a time gap behind whoever is on it, from the objects, "
           "the radio or both.",
           CMB_PARAMS(CACC_PARAMS(controller, 0.5, 1.2, 0)),
           CMB_INPUTS(CMB_PORT(controller, path, cmb_path), CMB_PORT(controller, ego, cmb_ego),
                      CMB_PORT(controller, vehicle, cmb_vehicle),
                      CMB_OPTIONAL(controller, objects, cmb_objects),
                      CMB_OPTIONAL(controller, heard, cmb_radio_messages)),
           CMB_OUTPUTS(CMB_PORT(controller, throttle, cmb_throttle)),
           CMB_METRICS(CMB_METRIC("gap", "m", "to the vehicle that it last followed")), .flags = CMB_TUNABLE,
           .step = step);
