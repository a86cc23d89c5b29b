/* The state of equation (1), and the motion model f of (3). */
#ifndef PEDLEARN_MOTION_H
#define PEDLEARN_MOTION_H

#include <camber/crowd.h>

#define BODY_RADIUS 0.15      /* m, half of a body from chest to back */
#define AVOIDANCE_HORIZON 1.0 /* s */
#define RELAXATION_TIME 0.8   /* s, in which a velocity follows the wanted one */
#define STRIDE 0.4            /* s, between the steps of a prediction */
#define WALKING_SPEED 0.35    /* m/s; who is slower stands about */

enum { STEPS = 12 }; /* of a prediction; beyond them it goes straight on */

typedef struct {
    cmb_point place, velocity, preferred;
} person_state;

typedef struct {
    cmb_walker items[CMB_MOST_AVOIDED]; /* the nearest first */
    size_t count;
} neighbourhood;

/* The share of the way to the wanted velocity that is gone in so many seconds. */
static inline double relaxation(double seconds)
{
    return 1 - exp(-seconds / RELAXATION_TIME);
}

static inline person_state walk_on(person_state state, const neighbourhood *others, double seconds)
{
    cmb_point wanted =
        cmb_avoiding_velocity((cmb_walker){state.place, state.velocity, BODY_RADIUS}, state.preferred,
                              others->items, others->count, AVOIDANCE_HORIZON);
    state.velocity = cmb_between(state.velocity, wanted, relaxation(seconds));
    state.place = cmb_add(state.place, cmb_scale(state.velocity, seconds));
    return state;
}

#endif
