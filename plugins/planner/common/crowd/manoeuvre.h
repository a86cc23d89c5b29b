/* A few seconds of driving within a vehicle's limits. It turns the papers' holonomic moves into a bicycle's.
 */
#ifndef PLANNER_CROWD_MANOEUVRE_H
#define PLANNER_CROWD_MANOEUVRE_H

#include "local.h"

#include <camber/msg/sketch.h>

#define STANDING 0.03 /* m/s */

/* Where the nose is to point, and how fast to go. */
typedef struct {
    double aside; /* rad, left of the bearing of the target */
    double speed; /* m/s, negative in reverse */
} move;

typedef struct {
    cmb_frame axle;
    double yaw, speed, steer;
} manoeuvre_state;

typedef struct {
    manoeuvre_state states[STATES];
    size_t count;
    bool has_arrived; /* at the route's end, so that it only brakes */
} manoeuvre;

void manoeuvre_start(manoeuvre *self, const local_planner *world);

/* Adds states until there are `count`. */
void manoeuvre_extend(manoeuvre *self, const local_planner *world, move wanted, size_t count);

/* The most, in either gear, within half a step of a state. */
static inline double manoeuvre_speed(const manoeuvre *self, size_t state)
{
    const manoeuvre_state *at = &self->states[state];
    double before = (at - (state > 0))->speed, after = (at + (state + 1 < self->count))->speed;
    return fmax(fabs(at->speed), fmax(fabs(before + at->speed), fabs(after + at->speed)) / 2);
}

cmb_body manoeuvre_body(const manoeuvre *self, size_t state, const cmb_vehicle *vehicle);

/* The mean over time of how far it has come towards the target, as a share of what cruising straight gives.
 */
double manoeuvre_progress(const manoeuvre *self, const local_planner *world);

/* Metre-seconds within the margin of the walls; the later, the less they count. */
double manoeuvre_wall_intrusion(const manoeuvre *self, const local_planner *world);

void manoeuvre_to_path(const manoeuvre *self, const local_planner *world);
void manoeuvre_draw(const manoeuvre *self, cmb_sketch *sketch, uint32_t colour, double opacity);

#endif
