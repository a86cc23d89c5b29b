#include "smoother.h"

#include <camber/corridor.h>
#include <camber/curve.h>
#include <camber/memory.h>
#include <camber/path.h>
#include <camber/plugin.h>

static const double ON_PLAN = 0.5; /* m, within which a new plan starts on the last one */
static const double LEAST_SMOOTHING = 2, STATIONS_IN_IT = 6; /* m */

typedef struct {
    double speed, smoothing, margin, braking, slowing;
    const cmb_corridor *corridor;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_path *path;
    cmb_curve centre; /* of the last good corridor */
    double *widths, limit, ceiling, time;
    cmb_tracker tracker;
    station *stations;
    char failure[256];
} planner;

static void remember_corridor(planner *self)
{
    self->centre.count = 0;
    for (size_t i = 0; i < self->corridor->count; i++) {
        cmb_curve_add(&self->centre, cmb_gate_centre(self->corridor->gates[i]));
        CMB_RESERVE(self->widths, self->centre.count)
        [self->centre.count - 1] = cmb_gate_width(self->corridor->gates[i]);
    }
    self->limit =
        self->corridor->speed_limit > 0 ? fmin(self->speed, self->corridor->speed_limit) : self->speed;
}

/* Starting on the last plan keeps the steering continuous, and leaves the tracking error to the controller.
 */
static cmb_waypoint start_of(planner *self)
{
    const cmb_ego *ego = self->ego;
    if (cmb_tracker_update(&self->tracker, self->path, ego) && fabs(self->tracker.error.lateral) < ON_PLAN)
        return self->tracker.point;
    return (cmb_waypoint){ego->pose.x, ego->pose.y, ego->pose.yaw,
                          .curvature = ego->yaw_rate / fmax(ego->speed, 1)};
}

static size_t lay_stations(planner *self, cmb_waypoint start, double spacing)
{
    const cmb_vehicle *vehicle = self->vehicle;
    double half_width = (vehicle ? vehicle->width : CMB_USUAL_WIDTH) / 2;
    double end =
        cmb_curve_length(&self->centre) - (vehicle ? vehicle->wheelbase + vehicle->front_overhang : 0);
    double from = cmb_curve_locate(&self->centre, cmb_waypoint_place(start), -INFINITY, INFINITY).along;
    size_t count = 0, gate = 1;
    for (int i = 1 - FIXED_STATIONS; i <= 0 || from + i * spacing <= end; i++) {
        double along = from + i * spacing;
        while (gate + 1 < self->centre.count && self->centre.along[gate] < along)
            gate++;
        cmb_pose pose = i > 0 ? cmb_curve_pose(&self->centre, along)
                              : cmb_pose_along_arc(cmb_waypoint_pose(start), start.curvature, i * spacing);
        double room =
            fmax(0, fmin(self->widths[gate - 1], self->widths[gate]) / 2 - half_width - self->margin);
        CMB_PUSH(self->stations, count,
                 (station){cmb_place(pose), cmb_direction(pose.yaw + CMB_PI / 2), .room = room});
    }
    return count;
}

static void trace_path(planner *self, size_t count)
{
    cmb_path *path = self->path;
    path->count = 0;
    for (size_t i = FIXED_STATIONS - 1; count > FIXED_STATIONS && i < count; i++) {
        const station *middle = &self->stations[i + 1 < count ? i : i - 1];
        cmb_point a = station_point(middle - 1), b = station_point(middle), c = station_point(middle + 1);
        cmb_point point = station_point(&self->stations[i]);
        double curvature = 2 * cmb_cross(cmb_sub(b, a), cmb_sub(c, b)) /
                           (cmb_distance(a, b) * cmb_distance(b, c) * cmb_distance(a, c));
        double yaw = cmb_bearing(a, b) + curvature * (cmb_distance(a, b) / 2 + cmb_distance(b, point));
        CMB_PUSH(path->points, path->count,
                 (cmb_waypoint){point.x, point.y, cmb_wrap(yaw), .curvature = curvature});
    }
}

static void limit_speeds(const planner *self)
{
    double lateral = self->vehicle ? self->vehicle->max_lateral_acceleration : 3;
    cmb_waypoint *points = self->path->points;
    for (size_t i = self->path->count; i-- > 1;) {
        double stretch = cmb_distance(cmb_waypoint_place(points[i - 1]), cmb_waypoint_place(points[i]));
        points[i - 1].speed = fmin(fmin(self->ceiling, sqrt(lateral / fabs(points[i - 1].curvature))),
                                   sqrt(cmb_square(points[i].speed) + 2 * self->braking * stretch));
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    planner *self = state;
    if (self->corridor->count > 1) {
        remember_corridor(self);
        self->ceiling = self->limit;
    } else {
        self->ceiling = fmax(0, fmin(self->ceiling, self->ego->speed + self->slowing) -
                                    self->slowing * (host->time - self->time));
    }
    self->time = host->time;
    snprintf(self->failure, sizeof self->failure, "%s",
             self->corridor->failure ? self->corridor->failure : "");
    self->path->failure = self->failure;
    size_t count = 0;
    if (self->centre.count > 1) {
        double length = fmax(LEAST_SMOOTHING, self->smoothing * fabs(self->ego->speed));
        double spacing = fmax(1, length / STATIONS_IN_IT);
        count = lay_stations(self, start_of(self), spacing);
        smooth(self->stations, count, length / spacing);
    }
    trace_path(self, count);
    limit_speeds(self);
    if (!self->path->count && !*self->failure)
        self->path->failure = self->centre.count > 1 ? "the corridor ends here" : "there is no corridor";
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    cmb_curve_free(&self->centre);
    free(self->widths);
    free(self->stations);
    free(self->path->points);
}

CMB_PLUGIN(planner, "planner.corridor",
           "A smooth path through a corridor, which stops before its end. With no corridor, it slows in the "
           "last one.",
           CMB_PARAMS(CMB_REAL(planner, speed, 13.9, 0.1, 100, "m/s",
                               "the most, beside the corridor's limit"),
                      CMB_REAL(planner, smoothing, 0.6, 0, 5, "s",
                               "of driving, over which the centre line is smoothed"),
                      CMB_REAL(planner, margin, 0.4, 0, 5, "m",
                               "that the body keeps from the sides, where there is room"),
                      CMB_REAL(planner, braking, 2, 0.1, 15, "m/s^2", "for bends and the end"),
                      CMB_REAL(planner, slowing, 1.5, 0.1, 15, "m/s^2", "while there is no corridor")),
           CMB_INPUTS(CMB_PORT(planner, corridor, cmb_corridor), CMB_PORT(planner, ego, cmb_ego),
                      CMB_OPTIONAL(planner, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(planner, path, cmb_path)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);
