/* From the route, the map and the road users to the ego's leader and the vehicles whose ways meet its own. */
#ifndef COOPERATIVE_SITUATION_H
#define COOPERATIVE_SITUATION_H

#include "ensemble.h"
#include <camber/path.h>
#include <camber/route.h>

#define MOST_ENCOUNTERS 8

typedef struct {
    cmb_network network;
    cmb_tracker tracker;
    cmb_curve way; /* of the ego's centre */
    cmb_ways other_ways;
    driver ego;
    encounter encounters[MOST_ENCOUNTERS];
    size_t count;
} situation;

/* False if the route is empty. */
bool situation_read(situation *self, const cmb_path *route, const cmb_vehicle *vehicle, const cmb_ego *ego,
                    const cmb_objects *objects);
void situation_free(situation *self);

#endif
