#include "trip.h"

#include <camber/path.h>

#define WALKER_RADIUS 0.3    /* m, without a vehicle */
#define SIDE_ROOM 0.4        /* m, beside a vehicle */
#define FARTHEST_STRAY 1.5   /* m, of the ego from the line */
#define OFF_ROAD_COST 3.0    /* beyond the road's 1 */
#define WAYPOINT_SPACING 0.5 /* m */
#define BRAKING 1.0          /* m/s^2, before the end */

cmb_status trip_check(const trip *self, const cmb_host *host)
{
    if (self->goal.count == 1 || (!self->goal.count && !host->wired(host, &self->destination)))
        return cmb_refuse(host, "it needs a destination among its inputs, or 'goal' as { x, y }");
    return CMB_OK;
}

static bool still_serves(const trip *self, const cmb_host *host)
{
    cmb_point ego = cmb_place(self->ego->pose);
    if (self->line.count < 2)
        return cmb_distance(ego, self->start) < FARTHEST_STRAY && !host->fresh(host, self->obstacles);
    for (size_t i = 1; i < self->line.count && host->fresh(host, self->obstacles); i++)
        if (isinf(trip_hindrance(self, self->line.points[i])))
            return false;
    return cmb_curve_locate(&self->line, ego, -INFINITY, INFINITY).distance < FARTHEST_STRAY;
}

bool trip_begin(trip *self, const cmb_host *host)
{
    if (!self->goal.count && !self->destination)
        return false;
    cmb_point target = self->goal.count ? cmb_xy(self->goal.items[0], self->goal.items[1])
                                        : cmb_place(self->destination->pose);
    bool is_asked_anew = !self->goal.count && host->fresh(host, self->destination) && !self->vehicle;
    if (self->is_planned && !is_asked_anew && cmb_distance(target, self->target) == 0 &&
        still_serves(self, host))
        return false;
    cmb_point ends[2] = {self->start = cmb_place(self->ego->pose), self->target = target},
              margin = {self->margin, self->margin};
    cmb_bounds bounds = cmb_bounds_of(ends, 2);
    self->area = (cmb_bounds){cmb_sub(bounds.low, margin), cmb_add(bounds.high, margin)};
    self->line.count = 0;
    return self->is_planned = true;
}

bool trip_leaves(const trip *self, const cmb_grid *map)
{
    cmb_extent tiles;
    double side = map->resolution * CMB_TILE_SIDE;
    if (!cmb_grid_extent(map, &tiles))
        return false;
    cmb_bounds held = {{(double)tiles.west * side, (double)tiles.south * side},
                       {(double)(tiles.east + 1) * side, (double)(tiles.north + 1) * side}};
    return !cmb_bounds_near(held, (cmb_bounds){self->target, self->target}, self->margin);
}

double trip_hindrance(const trip *self, cmb_point place)
{
    /* The room shrinks towards the ends, which may lie nearer to a wall than one would pass it. */
    double room = self->vehicle ? self->vehicle->width / 2 + SIDE_ROOM : WALKER_RADIUS;
    for (size_t i = 0; self->obstacles && i < self->obstacles->count; i++) {
        cmb_polygon outline = self->obstacles->items[i].outline;
        double distance = cmb_outline_distance(outline, place);
        if (cmb_polygon_contains(outline, place) ||
            (distance < room && distance < cmb_outline_distance(outline, self->start) &&
             distance < cmb_outline_distance(outline, self->target)))
            return INFINITY;
    }
    if (!self->road)
        return 1;
    cmb_grid_reader road = cmb_grid_read(&self->road->grid, 0);
    return 1 + OFF_ROAD_COST * cmb_square(1 - cmb_read_point(&road, place));
}

void trip_end(trip *self, const char *failure, cmb_path *path, const cmb_host *host)
{
    if (failure)
        self->line.count = 0;
    double speed = self->vehicle ? fmin(self->speed, self->vehicle->max_speed) : self->speed, left = 0;
    cmb_path_through(path, self->line.points, self->line.count, false, WAYPOINT_SPACING, speed);
    for (size_t i = path->count; i-- > 0;) {
        cmb_waypoint *point = &path->points[i];
        left += i + 1 < path->count ? cmb_distance(cmb_waypoint_place(point[0]), cmb_waypoint_place(point[1]))
                                    : 0;
        point->speed = fmin(speed, sqrt(2 * BRAKING * left));
    }
    path->failure = failure ? failure : "";
    host->metric(host, "reached", !failure);
}
