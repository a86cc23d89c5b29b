/* What a planner in traffic follows and keeps to: a route on a map, or else a corridor on the perceived road.
 */
#ifndef PLANNER_COMMON_WAY_H
#define PLANNER_COMMON_WAY_H

#include "guide.h"

#include <camber/grid.h>
#include <camber/msg/road.h>
#include <camber/pavement.h>
#include <camber/plugin.h>

/* The inputs of `way`, for a plugin whose state has a member of that name. */
#define WAY_INPUTS(owner)                                                                                    \
    WAY_PORT(owner, route, cmb_path, 0), WAY_PORT(owner, map, cmb_map, 0),                                   \
        WAY_PORT(owner, corridor, cmb_corridor, CMB_PORT_ADDED),                                             \
        WAY_PORT(owner, lanes, cmb_lanes, CMB_PORT_ADDED), WAY_PORT(owner, road, cmb_road, CMB_PORT_ADDED)
/* clang-format off */
#define WAY_PORT(owner, name, type, flags) \
    {#name, &type##_type, CMB_OFFSET_(owner, way.given.name, CMB_MEMBER_(owner, way.given.name), type), \
     CMB_PORT_OPTIONAL | (flags)}
/* clang-format on */

typedef struct {
    struct {
        const cmb_path *route;
        const cmb_map *map;
        const cmb_corridor *corridor;
        const cmb_lanes *lanes;
        const cmb_road *road;
    } given;

    const cmb_path *route;  /* to follow */
    const cmb_lanes *lanes; /* or NULL */
    bool is_perceived;      /* the route is made from the corridor */
    bool has_new_lanes;     /* in this step */

    guide guide;
    cmb_path through;
    cmb_pavement *pavement;
    cmb_grid_reader road;
} way;

/* Refuses a node that has neither a route nor a corridor. A route wins. */
cmb_status way_check(const way *self, const cmb_host *host);

/* At each step. False until there is something to follow. */
bool way_update(way *self, const cmb_ego *ego, const cmb_vehicle *vehicle, const cmb_host *host);

/* Why there is nothing to follow. */
const char *way_ending(const way *self);

/* How many of eight points on a body are off the road. `offset` is the vehicle's from the route. */
int way_overhang(way *self, const cmb_body *body, double offset);
void way_free(way *self);

#endif
