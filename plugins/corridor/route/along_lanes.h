/* The corridor where no route is given: through the network of lanes, to the goal or as near as it leads. */
#ifndef CORRIDOR_ROUTE_ALONG_LANES_H
#define CORRIDOR_ROUTE_ALONG_LANES_H

#include <camber/corridor.h>
#include <camber/route.h>

typedef struct {
    double horizon, reach, gap; /* m */
    const cmb_lanes *lanes;
    cmb_corridor *corridor;
    cmb_network network; /* the caller builds it */
    double *costs;
    int32_t *reachable;
} router;

/* With no goal, straight on. */
void route_along_lanes(router *self, cmb_pose ego, const cmb_point *goal);
void router_free(router *self);

#endif
