#include "way.h"

#include <camber/memory.h>

static const double SMOOTHING = 0.4, MARGIN = 0.5; /* s and m, of the path through a corridor */
static const double BRAKING = 3;                   /* m/s^2, with which the vehicle can stop on known road */
static const double USUAL_SPEED = 13.9;            /* m/s, where a corridor has no limit */
static const double NEAR_END = 7; /* m: a corridor that is longer will grow as the vehicle goes */
static const double RUN_ON = 200, RUN_ON_STEP = 10; /* m */
static const double IN_CORRIDOR = 0.35; /* m from the path, within which it is trusted over the road's grid */
static const double KNOWN = 0.03;       /* of probability beyond the prior */

cmb_status way_check(const way *self, const cmb_host *host)
{
    if (host->wired(host, &self->given.route) || host->wired(host, &self->given.corridor))
        return CMB_OK;
    return cmb_refuse(host,
                      "it needs the input 'route' or 'corridor', and `from` names no producer of either");
}

/* A plan looks further ahead than a sensor. It may go on as the road points, at a speed that keeps the stop
 * within what is known now. */
static void run_on(cmb_path *path, double length, double top_speed)
{
    cmb_waypoint last = path->points[path->count - 1];
    double speed = fmin(top_speed, sqrt(2 * BRAKING * length));
    for (size_t i = 0; i < path->count; i++)
        path->points[i].speed = speed;
    for (int step = 1; step * RUN_ON_STEP <= RUN_ON; step++) {
        cmb_pose pose = cmb_pose_along_arc(cmb_waypoint_pose(last), 0, step * RUN_ON_STEP);
        CMB_PUSH(path->points, path->count, (cmb_waypoint){pose.x, pose.y, pose.yaw, .speed = speed});
    }
}

static void pass_through(way *self, const cmb_ego *ego, const cmb_vehicle *vehicle)
{
    const cmb_corridor *corridor = self->given.corridor;
    guide *through = &self->guide;
    double top_speed = corridor->speed_limit > 0 ? corridor->speed_limit : USUAL_SPEED;
    through->smoothing = SMOOTHING;
    through->margin = MARGIN;
    through->braking = BRAKING;
    if (corridor->count > 1)
        guide_remember(through, corridor);
    guide_lay(through, ego, vehicle, top_speed, &self->through);
    self->through.failure = corridor->failure;
    if (self->through.count < 2)
        return;
    double length = 0;
    for (const cmb_waypoint *point = self->through.points + 1;
         point < self->through.points + self->through.count; point++)
        length += cmb_distance(cmb_waypoint_place(point[-1]), cmb_waypoint_place(*point));
    if (length > NEAR_END && corridor->count > 1)
        run_on(&self->through, length, top_speed);
}

bool way_update(way *self, const cmb_ego *ego, const cmb_vehicle *vehicle, const cmb_host *host)
{
    const cmb_map *map = self->given.map;
    const cmb_lanes *lanes_before = self->lanes;
    self->is_perceived = !host->wired(host, &self->given.route);
    if (self->is_perceived ? !self->given.corridor : !self->given.route)
        return false;
    if (self->is_perceived)
        pass_through(self, ego, vehicle);
    self->route = self->is_perceived ? &self->through : self->given.route;
    self->lanes = map ? &map->lanes : host->wired(host, &self->given.map) ? NULL : self->given.lanes;
    self->has_new_lanes = self->lanes && (self->lanes != lanes_before || host->fresh(host, self->lanes));
    if (map && self->has_new_lanes) {
        cmb_pavement_free(self->pavement);
        self->pavement = cmb_pavement_create(map);
    }
    self->road = cmb_grid_read(self->is_perceived && self->given.road ? &self->given.road->grid : NULL, 0);
    return true;
}

const char *way_ending(const way *self)
{
    if (!self->is_perceived)
        return "there is no route";
    return self->route->failure && *self->route->failure ? self->route->failure : "the corridor ends here";
}

int way_overhang(way *self, const cmb_body *body, double offset)
{
    if (self->pavement || !self->is_perceived)
        return cmb_pavement_overhang(self->pavement, body);
    if (fabs(offset) < IN_CORRIDOR)
        return 0;
    int outside = 0;
    for (int i = 0; i < 8; i++) {
        cmb_point point = cmb_to_world(
            body->frame, cmb_xy(body->half.x * ((i & 6) - 3) / 3, i & 1 ? body->half.y : -body->half.y));
        outside +=
            !self->road.grid || cmb_read_point(&self->road, point) < self->road.grid->background[0] + KNOWN;
    }
    return outside;
}

void way_free(way *self)
{
    guide_free(&self->guide);
    cmb_pavement_free(self->pavement);
    free(self->through.points);
}
