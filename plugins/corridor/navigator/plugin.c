#include <camber/memory.h>
#include <camber/msg/itinerary.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/route.h>

static const double TOLERANCE = 1; /* m, by which the route may cut the lanes' bends */

typedef struct {
    cmb_reals destination;
    double reach;
    const cmb_map *map;
    const cmb_ego *ego;
    const cmb_goal *goal;
    cmb_itinerary *route;
    cmb_network network;
    double *costs;
    cmb_curve corners;
} navigator;

static cmb_status configure(void *state, const cmb_host *host)
{
    const navigator *self = state;
    return self->destination.count == 1 ? cmb_refuse(host, "'destination' must be { x, y }") : CMB_OK;
}

/* A street's two directions pass a place alike, so every lane that is about as near as the nearest will do.
 */
static bool mark_goal_lanes(navigator *self, cmb_point goal)
{
    const double street = 4; /* m */
    cmb_pose place = {goal.x, goal.y, NAN};
    double along;
    int32_t nearest = cmb_network_locate(&self->network, place, self->reach, &along);
    double most = cmb_network_misfit(&self->network, nearest, place, self->reach, &along) + street;
    CMB_RESERVE(self->costs, self->network.count);
    for (int32_t lane = 0; (size_t)lane < self->network.count; lane++)
        self->costs[lane] =
            cmb_network_misfit(&self->network, lane, place, self->reach, &along) < most ? 0 : INFINITY;
    cmb_network_costs(&self->network, self->costs);
    return nearest >= 0;
}

static void follow_lanes(navigator *self, int32_t lane, double from, cmb_point goal)
{
    const cmb_network *network = &self->network;
    for (size_t passed = 0; lane >= 0 && passed <= network->count; passed++, from = 0) {
        for (int32_t beside; (beside = cmb_network_change(network, self->costs, lane)) >= 0;)
            lane = beside;
        const cmb_curve *centre = &network->centres[lane];
        bool is_last = self->costs[lane] == 0;
        double to = is_last ? cmb_curve_locate(centre, goal, from, INFINITY).along : cmb_curve_length(centre);
        for (size_t i = 0; i < centre->count; i++)
            if (centre->along[i] > from && centre->along[i] < to)
                cmb_curve_add(&self->corners, centre->points[i]);
        cmb_curve_add(&self->corners, cmb_curve_point(centre, to));
        lane = is_last ? -1 : cmb_network_next(network, self->costs, lane);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    navigator *self = state;
    if (self->route->count)
        return CMB_IDLE;
    if (!self->destination.count && !self->goal)
        return cmb_refuse(host, "it needs a `destination`, or the input `goal`");
    cmb_point goal = self->destination.count ? cmb_xy(self->destination.items[0], self->destination.items[1])
                                             : cmb_place(self->goal->pose);
    cmb_network_build(&self->network, &self->map->lanes);
    double along = 0;
    int32_t first = cmb_network_locate(&self->network, self->ego->pose, self->reach, &along);
    if (first < 0 || !mark_goal_lanes(self, goal))
        return cmb_refuse(host, "the map has no lane within %g m of the %s", self->reach,
                          first < 0 ? "vehicle" : "destination");
    if (isinf(self->costs[first]))
        return cmb_refuse(host, "no lanes of the map lead from the vehicle to the destination");
    cmb_curve_add(&self->corners, cmb_curve_point(&self->network.centres[first], along));
    follow_lanes(self, first, along, goal);
    cmb_curve_simplify(&self->corners, TOLERANCE);
    *self->route = (cmb_itinerary){self->corners.points, self->corners.count, "the route on the map"};
    return CMB_OK;
}

static void destroy(void *state)
{
    navigator *self = state;
    cmb_network_free(&self->network);
    cmb_curve_free(&self->corners);
    free(self->costs);
}

CMB_PLUGIN(navigator, "corridor.navigator",
           "A coarse route for corridor.route, found once on a road map such as OpenStreetMap.",
           CMB_PARAMS(CMB_REALS(navigator, destination, "", 0, 2, "m",
                                "x and y, in the place of the input `goal`"),
                      CMB_REAL(navigator, reach, 15, 1, 500, "m", "from the vehicle and the goal to a lane")),
           CMB_INPUTS(CMB_PORT(navigator, map, cmb_map), CMB_PORT(navigator, ego, cmb_ego),
                      CMB_OPTIONAL(navigator, goal, cmb_goal)),
           CMB_OUTPUTS(CMB_PORT(navigator, route, cmb_itinerary)), .configure = configure, .step = step,
           .destroy = destroy);
