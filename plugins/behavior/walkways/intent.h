/* Where a pedestrian is bound, from how their steps agree with each way. The paper proposes this and stops.
 */
#ifndef WALKWAYS_INTENT_H
#define WALKWAYS_INTENT_H

#include "../common/roster.h"
#include "ways.h"

/* Start it zeroed. */
typedef struct {
    bool is_known;
    double time;
    cmb_point velocity;
    float evidence[MOST_DESTINATIONS][CAUTIONS]; /* log-likelihood over that of following no way; it fades */
} intent;

typedef struct {
    size_t destination, caution; /* the caution that fits best */
    double probability;          /* among the destinations */
} bearing;

void intent_see(intent *self, const ways *street, const cmb_object *person, double time);

/* Fills one for each destination, the likeliest first. Returns the probability of following any way at all.
 */
double intent_bearings(const intent *self, const ways *street, bearing *bearings);

/* Adds the states of turning into a way at the present speed; with no way, of going straight on. */
void intent_follow(const intent *self, const ways *street, const bearing *way, double horizon,
                   cmb_prediction *future);

#endif
