/* The way to go, as a navigator knows it. */
#ifndef CAMBER_MSG_ITINERARY_H
#define CAMBER_MSG_ITINERARY_H

#include <camber/msg/geometry.h>

typedef struct {
    cmb_point *points;
    size_t count;
    const char *origin;
} cmb_itinerary;

CMB_TYPE(cmb_itinerary, "camber.itinerary/1", "A coarse route, which may be several metres off the road.",
         CMB_ARRAY_OF(cmb_itinerary, points, count, cmb_point, "its corners, in driving order"),
         CMB_FIELD(cmb_itinerary, origin, "", "its file or maker, for messages"));

#endif
