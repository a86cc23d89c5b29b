/* The paper gives no mapping. This is the linear one that Guy, Kim, Lin and Manocha (2011) fitted to how
 * viewers judged simulated walkers. Of its five parameters a track shows two; the others stay at their means.
 * The distances span Hall's (1966) personal zone and the close phase of his social zone. */
#include "personality.h"

#include <camber/geometry.h>

static const double ROOM_SCALE = 0.85, PACE_SCALE = 0.5; /* m and m/s */

/* By room and by pace. */
static const cmb_point TRAIT_SLOPES[CMB_TRAITS] = {
    [CMB_AGGRESSIVE] = {-0.41, 1.02}, [CMB_ASSERTIVE] = {-0.28, 1.05}, [CMB_SHY] = {0.58, -0.88},
    [CMB_ACTIVE] = {-0.16, 1.07},     [CMB_TENSE] = {0.19, 0.15},      [CMB_IMPULSIVE] = {-0.23, 0.23}};
static const cmb_point EXTRAVERSION_SLOPE = {-0.22, 1.06};

/* m, from the most extraverted to the least */
static const cmb_interval PERSONAL_ZONE = {0.45, 1.2}, SOCIAL_ZONE = {1.2, 2.1};

cmb_personality personality_of(int64_t id, double pace, double room)
{
    cmb_point manner = {(room - USUAL_ROOM) / ROOM_SCALE, (pace - USUAL_PACE) / PACE_SCALE};
    double introversion = 1 / (1 + exp(cmb_dot(EXTRAVERSION_SLOPE, manner))), total = 0;
    cmb_personality guess = {.id = id,
                             .personal_distance =
                                 cmb_mix(PERSONAL_ZONE.low, PERSONAL_ZONE.high, introversion),
                             .social_distance = cmb_mix(SOCIAL_ZONE.low, SOCIAL_ZONE.high, introversion)};
    for (int trait = 0; trait < CMB_TRAITS; trait++) {
        total += guess.weights[trait] = exp(cmb_dot(TRAIT_SLOPES[trait], manner));
        guess.trait = guess.weights[trait] > guess.weights[guess.trait] ? trait : guess.trait;
    }
    for (int trait = 0; trait < CMB_TRAITS; trait++)
        guess.weights[trait] /= total;
    return guess;
}
