#include "guide.h"

#include <camber/memory.h>

static const double ON_PLAN = 0.5; /* m, within which a new plan starts on the last one */
static const double LEAST_SMOOTHING = 2, STATIONS_IN_IT = 6; /* m */
static const double RATE_SHARE = 0.8;                        /* of the steering's, that a path may ask for */
static const double CRAWL = 2;                               /* m/s */
static const double USUAL_CORNERING = 3;                     /* m/s^2 */

void guide_remember(guide *self, const cmb_corridor *corridor)
{
    self->centre.count = 0;
    for (size_t i = 0; i < corridor->count; i++) {
        cmb_curve_add(&self->centre, cmb_gate_centre(corridor->gates[i]));
        CMB_RESERVE(self->widths, self->centre.count);
        self->widths[self->centre.count - 1] = cmb_gate_width(corridor->gates[i]);
    }
}

/* Starting on the last plan keeps the steering continuous, and leaves the tracking error to the controller.
 */
static cmb_waypoint start_of(guide *self, const cmb_path *path, const cmb_ego *ego)
{
    if (cmb_tracker_update(&self->tracker, path, ego) && fabs(self->tracker.error.lateral) < ON_PLAN)
        return self->tracker.point;
    return (cmb_waypoint){ego->pose.x, ego->pose.y, ego->pose.yaw,
                          .curvature = ego->yaw_rate / fmax(ego->speed, 1)};
}

static size_t lay_stations(guide *self, const cmb_vehicle *vehicle, cmb_waypoint start, double spacing)
{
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

static void trace_path(const guide *self, size_t count, cmb_path *path)
{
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

static void limit_speeds(const guide *self, const cmb_vehicle *vehicle, double top_speed,
                         const cmb_path *path)
{
    double lateral = vehicle ? vehicle->max_lateral_acceleration : USUAL_CORNERING;
    cmb_waypoint *points = path->points;
    for (size_t i = path->count; i-- > 1;) {
        double stretch = cmb_distance(cmb_waypoint_place(points[i - 1]), cmb_waypoint_place(points[i]));
        double twist = fabs(points[i].curvature - points[i - 1].curvature) / stretch;
        double steerable =
            vehicle ? fmax(RATE_SHARE * vehicle->max_steer_rate / (vehicle->wheelbase * twist), CRAWL)
                    : INFINITY;
        points[i - 1].speed =
            fmin(fmin(fmin(top_speed, steerable), sqrt(lateral / fabs(points[i - 1].curvature))),
                 sqrt(cmb_square(points[i].speed) + 2 * self->braking * stretch));
    }
}

void guide_lay(guide *self, const cmb_ego *ego, const cmb_vehicle *vehicle, double top_speed, cmb_path *path)
{
    size_t count = 0;
    if (self->centre.count > 1) {
        double length = fmax(LEAST_SMOOTHING, self->smoothing * fabs(ego->speed));
        double spacing = fmax(1, length / STATIONS_IN_IT);
        count = lay_stations(self, vehicle, start_of(self, path, ego), spacing);
        smooth(self->stations, count, length / spacing);
    }
    trace_path(self, count, path);
    limit_speeds(self, vehicle, top_speed, path);
}

void guide_free(guide *self)
{
    cmb_curve_free(&self->centre);
    free(self->widths);
    free(self->stations);
}
