#include "along_lanes.h"
#include "along_route.h"
#include "pace.h"

#include <camber/memory.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

static const double FAST_ROAD = 20;  /* m/s */
static const double LIKELY = 0.5;    /* that a corridor from markings lies in a lane, from which it counts */
static const double MARKED_MISS = 4; /* m from the route, at most */

typedef struct {
    cmb_reals destination;
    double speed;
    const cmb_lanes *lanes;
    const cmb_ego *ego;
    const cmb_goal *goal;
    const cmb_itinerary *route;
    const cmb_road *road;
    const cmb_vehicle *vehicle;
    const cmb_scan *scan;
    const cmb_objects *objects;
    cmb_messages marked;
    cmb_corridor *corridor;
    router router;
    pilot pilot;
    double entry_speed;
} chooser;

static cmb_status configure(void *state, const cmb_host *host)
{
    const chooser *self = state;
    return self->destination.count == 1 ? cmb_refuse(host, "'destination' must be { x, y }") : CMB_OK;
}

/* NULL if there is none. */
static const cmb_point *destination_of(const chooser *self, cmb_point *place)
{
    if (self->destination.count)
        *place = cmb_xy(self->destination.items[0], self->destination.items[1]);
    else if (self->goal)
        *place = cmb_place(self->goal->pose);
    return self->destination.count || self->goal ? place : NULL;
}

static cmb_status take_route(chooser *self, const cmb_host *host)
{
    const cmb_goal *goal = self->destination.count ? NULL : self->goal;
    bool has_regions = goal && goal->region_count, is_anywhere = has_regions && !goal->regions[0].area_count;
    cmb_point place;
    cmb_error error = {0};
    self->pilot.rests = !has_regions;
    self->entry_speed = self->ego->speed;
    if (bearings_lay(&self->pilot.route, self->route, cmb_place(self->ego->pose),
                     is_anywhere ? NULL : destination_of(self, &place), &self->pilot.mark, &error))
        return CMB_OK;
    return cmb_refuse(host, "%s", error.text);
}

/* A vehicle that is handed over at speed is on a road for that speed. */
static void set_pace(const chooser *self)
{
    const pilot *way = &self->pilot;
    double *limit = &self->corridor->speed_limit;
    if (*limit == 0)
        *limit = fmax(fmax(self->speed, self->entry_speed),
                      pace_for_goal(self->goal, (double)way->route.end - (double)way->mark, self->ego->time));
    if (self->scan && self->vehicle)
        *limit =
            fmin(*limit, pace_for_shadows(self->scan, self->ego, self->vehicle, self->objects, &way->line));
}

/* Of the corridors that markings give on a fast road, the one whose far half keeps nearest to the route. */
static const cmb_corridor *choose_marked(const chooser *self)
{
    const bearings *route = &self->pilot.route;
    const cmb_corridor *best = NULL;
    double least = MARKED_MISS;
    for (size_t i = 0; i < self->marked.count && fmax(self->ego->speed, self->entry_speed) > FAST_ROAD; i++) {
        const cmb_corridor *marked = self->marked.items[i].data;
        if (!marked || marked->count < 2 || marked->probability < LIKELY)
            continue;
        size_t mark = self->pilot.mark, half = marked->count / 2;
        double miss = 0;
        for (size_t gate = half; gate < marked->count; gate++) {
            cmb_point centre = cmb_gate_centre(marked->gates[gate]);
            mark = bearings_advance(route, mark, centre, route->count);
            miss += fabs(cmb_to_local(route->marks[mark], centre).y) / (double)(marked->count - half);
        }
        best = miss < least ? marked : best;
        least = fmin(least, miss);
    }
    return best;
}

static cmb_status follow_route(chooser *self, const cmb_host *host)
{
    if (!self->route || !self->road) {
        self->corridor->failure = self->route ? "no road is known" : "there is no route";
        return CMB_OK;
    }
    cmb_status status =
        host->fresh(host, self->route) || !self->pilot.route.count ? take_route(self, host) : CMB_OK;
    if (status != CMB_OK)
        return status;
    self->pilot.marked = choose_marked(self);
    route_along_bearings(&self->pilot, self->lanes, &self->road->grid, self->ego, self->vehicle,
                         self->router.horizon, self->corridor);
    set_pace(self);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    chooser *self = state;
    *self->corridor = (cmb_corridor){.gates = self->corridor->gates, .failure = ""};
    if (host->wired(host, &self->route) && host->wired(host, &self->road))
        return follow_route(self, host);
    router *graph = &self->router;
    if (host->fresh(host, self->lanes) || graph->network.lanes != self->lanes)
        cmb_network_build(&graph->network, self->lanes);
    graph->lanes = self->lanes;
    graph->corridor = self->corridor;
    cmb_point place;
    route_along_lanes(graph, self->ego->pose, destination_of(self, &place));
    return CMB_OK;
}

static void destroy(void *state)
{
    chooser *self = state;
    router_free(&self->router);
    pilot_free(&self->pilot);
    free(self->corridor->gates);
}

CMB_PLUGIN(chooser, "corridor.route",
           "A corridor along the lanes. Given a navigator's route and the road, it lays that route onto "
           "them, as far "
           "as the road is known; else it leads to the goal or as near as the lanes do, or straight on.",
           CMB_PARAMS(CMB_REALS(chooser, destination, "", 0, 2, "m",
                                "x and y, in the place of the input `goal`"),
                      CMB_REAL(chooser, router.horizon, 80, 10, 1000, "m", "its greatest length"),
                      CMB_REAL(chooser, router.gap, 30, 0, 200, "m",
                               "with no route: that it bridges to a lane that begins ahead"),
                      CMB_REAL(chooser, router.reach, 5, 0.5, 50, "m",
                               "with no route: within which a lane counts as the vehicle's or the goal's"),
                      CMB_REAL(chooser, speed, 10, 0.5, 100, "m/s",
                               "on a route, where lanes have no limit; more if the vehicle starts faster or "
                               "the goal's time presses")),
           CMB_INPUTS(CMB_PORT(chooser, lanes, cmb_lanes), CMB_PORT(chooser, ego, cmb_ego),
                      CMB_OPTIONAL(chooser, goal, cmb_goal), CMB_ADDED(chooser, route, cmb_itinerary),
                      CMB_ADDED(chooser, road, cmb_road), CMB_ADDED(chooser, vehicle, cmb_vehicle),
                      CMB_ADDED(chooser, scan, cmb_scan), CMB_ADDED(chooser, objects, cmb_objects),
                      CMB_MANY(chooser, marked, cmb_corridor)),
           CMB_OUTPUTS(CMB_PORT(chooser, corridor, cmb_corridor)), .configure = configure, .step = step,
           .destroy = destroy);
