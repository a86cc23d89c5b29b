/* Projections from vehicles, section III-B.1a: a trail of stations for each. */
#ifndef VEHICLES_H
#define VEHICLES_H

#include "window.h"

#include <camber/msg/objects.h>

enum { TRAIL_LENGTH = 128 };

typedef struct {
    cmb_pose pose;
    double deviation;
    int32_t node;
    double weight; /* that it has in that node */
} footprint;

typedef struct {
    int64_t id;
    bool is_ego;
    int64_t serial; /* its own, as ids are reused */
    cmb_object last;
    double seen;                        /* s */
    footprint footprints[TRAIL_LENGTH]; /* a ring */
    size_t count, projected;            /* since its start */
} trail;

static inline footprint *footprint_at(trail *path, size_t number)
{
    return &path->footprints[number % TRAIL_LENGTH];
}

typedef struct {
    double least_speed, wander;
    trail *trails;
    size_t count;
    int64_t serials;
    cmb_pose *fresh; /* this frame's stations */
    size_t fresh_count;
} traffic;

/* `range` is the vehicle's distance from the sensor, or 0 if that is unknown. */
void traffic_observe(traffic *self, window *frame, const cmb_object *vehicle, bool is_ego, double range,
                     double time);

/* After the window is solved: notes the weights with which the stations were merged. */
void traffic_settle(traffic *self, const window *frame);

/* Projects the rest of the trails that were last seen before that time, and forgets them. */
void traffic_retire(traffic *self, window *frame, double time);
void traffic_free(traffic *self);

/* manoeuvres.c: if a trail has just completed a change of lane, takes that out of the lanes again. */
void retract_lane_change(trail *path, window *frame);

#endif
