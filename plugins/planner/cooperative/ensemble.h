/* What the ego's profile and another vehicle's cost together, and whether the ego keeps a plan B. */
#ifndef COOPERATIVE_ENSEMBLE_H
#define COOPERATIVE_ENSEMBLE_H

#include "profile.h"
#include <camber/conflict.h>

/* A profile's way through a zone. */
typedef struct {
    const profile *motion;
    cmb_interval zone;
    double enters, leaves; /* s */
} passage;

passage passage_of(const profile *motion, cmb_interval zone);

/* The time of zone clearance: how long after the first has left the second would enter, at its speed then. At
 * most 0 where they meet in the zone. */
double zone_clearance_time(const passage *one, const passage *other);

typedef struct {
    cmb_conflict conflict;
    driver other;
    profile *profiles;
    passage *passages;
} encounter;

typedef struct {
    double right_of_way; /* the paper's u */
    size_t profile_count;
} ensemble_rules;

/* The least that an encounter adds to the cost of an ego's profile, over the other's profiles that leave the
 * ego a plan B. INFINITY if none does. */
double encounter_cost(const encounter *meeting, const driver *ego, const profile *own, ensemble_rules rules);

#endif
