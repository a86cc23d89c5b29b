#include "local.h"

#include <camber/memory.h>
#include <camber/path.h>

static const double HORIZON = (STATES - 1) * STEP_TIME; /* s */
static const double LOOKAHEAD = 1.5;                    /* horizons of travel, to the target at most */

static double body_length(const cmb_vehicle *vehicle)
{
    return vehicle->wheelbase + vehicle->front_overhang + vehicle->rear_overhang;
}

static void gather_walls(local_planner *self, double reach, const cmb_host *host)
{
    if (host->fresh(host, self->map)) {
        self->ground.count = 0;
        walls_add_ground(&self->ground, self->map);
    }
    self->solid.count = self->near.count = 0;
    for (size_t i = 0; self->obstacles && i < self->obstacles->count; i++)
        walls_add_outline(&self->solid, self->obstacles->items[i].outline);
    walls_add_near(&self->near, &self->ground, cmb_place(self->ego->pose), reach);
    walls_add_near(&self->near, &self->solid, cmb_place(self->ego->pose), reach);
}

static size_t nearest_point(const cmb_path *route, cmb_point place)
{
    size_t nearest = 0;
    for (size_t i = 1; i < route->count; i++)
        if (cmb_distance(cmb_waypoint_place(route->points[i]), place) <
            cmb_distance(cmb_waypoint_place(route->points[nearest]), place))
            nearest = i;
    return nearest;
}

/* The last point of the route, within reach, that a straight line leads to. */
static void choose_target(local_planner *self, size_t nearest, double reach)
{
    const cmb_path *route = self->route;
    cmb_point place = cmb_place(self->ego->pose);
    size_t chosen = nearest + (nearest + 1 < route->count);
    for (; chosen + 1 < route->count; chosen++) {
        cmb_point next = cmb_waypoint_place(route->points[chosen + 1]);
        if (cmb_distance(place, next) > reach ||
            !walls_let_pass(&self->near, place, next, self->vehicle->width))
            break;
    }
    self->target = cmb_waypoint_place(route->points[chosen]);
    self->is_last = chosen + 1 == route->count;
}

/* Beyond its prediction, a mover stays where that ends. */
static void add_mover(local_planner *self, const cmb_prediction *future, double concern)
{
    cmb_object object = future->object;
    mover it = {
        .object = object, .probability = future->probability, .is_person = object.category == CMB_PEDESTRIAN};
    it.reach = (it.is_person ? fmax(object.length, object.width) : hypot(object.length, object.width)) / 2;
    double speed = fmax(self->cruise, fabs(self->ego->speed));
    bool matters = false;
    for (size_t i = 0; i < STATES; i++) {
        double ahead = (double)i * STEP_TIME;
        cmb_prediction_at(future, self->ego->time + ahead, &object);
        it.at[i] = it.is_person ? (cmb_frame){cmb_place(object.pose), {1, 0}} : cmb_frame_of(object.pose);
        matters |= cmb_distance(it.at[i].origin, cmb_place(self->ego->pose)) <
                   speed * ahead + body_length(self->vehicle) + it.reach + concern;
    }
    if (matters)
        CMB_PUSH(self->movers, self->mover_count, it);
}

bool local_look(local_planner *self, double concern, const cmb_host *host)
{
    const cmb_path *route = self->route;
    snprintf(self->failure, sizeof self->failure, "%s", route->failure ? route->failure : "");
    *self->path = (cmb_path){.points = self->path->points, .timed = true, .failure = self->failure};
    if (!route->count)
        return false;
    size_t nearest = nearest_point(route, cmb_place(self->ego->pose));
    self->cruise =
        fmin(self->vehicle->max_speed,
             fmax(route->points[nearest].speed, route->points[nearest + (nearest + 1 < route->count)].speed));
    double reach = LOOKAHEAD * HORIZON * self->cruise + body_length(self->vehicle);
    gather_walls(self, reach, host);
    choose_target(self, nearest, reach);
    self->mover_count = 0;
    for (size_t i = 0; self->predictions && i < self->predictions->count; i++)
        add_mover(self, &self->predictions->items[i], concern);
    return true;
}

void local_free(local_planner *self)
{
    free(self->ground.items);
    free(self->solid.items);
    free(self->near.items);
    free(self->movers);
    if (self->path)
        free(self->path->points);
}
