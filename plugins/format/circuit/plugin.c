/* A centre line with the road's width on either side, drawn as in TU Munich's racetrack database, or
 * recorded. Its points are thinned out, closed if they make a lap, and smoothed if they are noisy; the route
 * is the spline through them. */
#include "../common/numbers.h"
#include "line.h"
#include <camber/path.h>
#include <camber/vehicle.h>

#define SPACING 2.0      /* m between the route's points, at most */
#define LEAST_STEP 1.0   /* m between the points that count; for a model car, its wheelbase */
#define LEAST_EXTENT 1.0 /* m, of a line that is read with no vehicle */
#define SPARE_TIME 60.0  /* s */
#define USUAL_SPEED 15.0 /* m/s, at a tenth of which the line can still be driven in time */

/* Of bare numbers that are more likely a line than a damaged parking case. */
enum { FEWEST_BARE_ROWS = 3, FEWEST_RAGGED_ROWS = 10, MOST_BARE_COLUMNS = 20 };

static void pave(cmb_scene *self, const centre_line *track, double vehicle_length)
{
    const cmb_path *route = &self->task.route;
    size_t count = route->count + route->closed, knot = 0;
    cmb_point *left = CMB_NEW(cmb_point, count), *right = CMB_NEW(cmb_point, count);
    cmb_lane lane = {.left = -1, .right = -1, .oncoming = -1, .confidence = 1};
    for (size_t i = 0; i < count; i++) {
        cmb_frame frame = cmb_frame_of(cmb_waypoint_pose(route->points[i % route->count]));
        if (knot + 1 < track->count && cmb_distance(place_at(track, knot + 1), frame.origin) == 0)
            knot++;
        cmb_interval sides = track->points[knot].sides;
        left[i] = cmb_to_world(frame, cmb_xy(0, sides.high));
        right[i] = cmb_to_world(frame, cmb_xy(0, -sides.low));
        cmb_point middle = cmb_between(left[i], right[i], 0.5);
        CMB_PUSH(lane.points, lane.count, (cmb_lane_point){middle.x, middle.y, sides.low + sides.high});
    }
    if (route->closed)
        CMB_PUSH(lane.successors, lane.successor_count, 0);
    CMB_PUSH(self->map.lanes.items, self->map.lanes.count, lane);
    cmb_map_pave(&self->map, left, right, count);
    for (size_t end = 0; end < count && !route->closed && vehicle_length > 0;
         end += count - 1) /* room for the body's overhangs */
        CMB_PUSH(self->map.areas, self->map.area_count,
                 cmb_polygon_around(cmb_waypoint_place(route->points[end]), vehicle_length));
    free(left);
    free(right);
}

/* The most from which the vehicle can still brake gently for every bend. */
static double flying_speed(const cmb_path *route, const cmb_vehicle *vehicle)
{
    double squared = cmb_square(vehicle->max_speed), distance = 0;
    for (size_t i = 0; i + 1 < route->count; i++) {
        double in_bend = vehicle->max_lateral_acceleration / fmax(fabs(route->points[i].curvature), 1e-9);
        squared = fmin(squared, in_bend + vehicle->max_deceleration * distance);
        distance +=
            cmb_distance(cmb_waypoint_place(route->points[i]), cmb_waypoint_place(route->points[i + 1]));
    }
    return sqrt(squared);
}

static void set_task(cmb_scene *self, const centre_line *track, const cmb_vehicle *vehicle)
{
    cmb_waypoint first = self->task.route.points[0];
    double speed = self->task.route.closed ? flying_speed(&self->task.route, vehicle) : 0;
    self->task.has_ego = true;
    self->task.start = (cmb_ego){.pose = cmb_waypoint_pose(first),
                                 .speed = speed,
                                 .yaw_rate = speed * first.curvature,
                                 .steer = cmb_vehicle_steer_for(vehicle, first.curvature, speed)};
    double length = 0;
    for (size_t i = 0; i + 1 < track->count; i++)
        length += step_after(track, i);
    self->task.end_time = SPARE_TIME + 10 * length / fmin(vehicle->max_speed, USUAL_SPEED);
    self->task.has_goal = !self->task.route.closed;
    self->task.goal.pose = cmb_waypoint_pose(self->task.route.points[self->task.route.count - 1]);
    self->task.place_tolerance = 1;
    self->task.yaw_tolerance = CMB_PI;
}

static bool is_long_enough(const centre_line *track, double least, const char *path, cmb_error *error)
{
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    for (size_t i = 0; i < track->count; i++)
        bounds = cmb_bounds_with(bounds, place_at(track, i));
    double extent = cmb_distance(bounds.low, bounds.high);
    return extent >= least || cmb_error_at(error, path, 0,
                                           "the line spans %.3g m, which is shorter than the vehicle. Are x "
                                           "and y in degrees? They must be in metres",
                                           extent);
}

static bool lay_route(cmb_path *route, centre_line *track, const cmb_vehicle *vehicle)
{
    thin_out(track, vehicle->wheelbase > 0 ? fmin(vehicle->wheelbase, LEAST_STEP) : LEAST_STEP);
    close_if_lap(track);
    smooth_if_noisy(track);
    keep_straights(track);
    cmb_point *places = CMB_NEW(cmb_point, track->count);
    for (size_t i = 0; i < track->count; i++)
        places[i] = place_at(track, i);
    bool laid = cmb_path_through(route, places, track->count, track->closed, SPACING, vehicle->max_speed);
    free(places);
    return laid;
}

static cmb_status read_circuit(const cmb_scene_request *request, cmb_scene *self, const cmb_host *host)
{
    const cmb_vehicle *vehicle = &request->vehicle;
    double vehicle_length = cmb_vehicle_box(vehicle, (cmb_pose){0}, 0).length;
    centre_line track = {0};
    cmb_error error = {0};
    if (read_line(&track, request->path, &error) &&
        is_long_enough(&track, vehicle_length > 0 ? vehicle_length : LEAST_EXTENT, request->path, &error) &&
        (lay_route(&self->task.route, &track, vehicle) ||
         cmb_error_at(&error, request->path, 0, "the line never gets away from its start"))) {
        pave(self, &track, vehicle_length);
        if (vehicle->wheelbase > 0)
            set_task(self, &track, vehicle);
    }
    free(track.points);
    return status_of(&error, host);
}

/* It names its columns, or is a table of bare numbers. */
static double recognise(const cmb_file_head *head)
{
    if (!is_plain_text(head) || names_x_and_y(head->text))
        return is_plain_text(head) ? LIKELY : 0;
    numbers list = {.path = head->path};
    cmb_error error = {0};
    bool is_bare = read_numbers(&list, &error) && list.count;
    size_t odd_line = 0, columns = columns_of(&list, &odd_line);
    size_t rows = is_bare ? list.items[list.count - 1].line - list.items[0].line + 1 : 0;
    free(list.items);
    return rows >= (odd_line ? FEWEST_RAGGED_ROWS : FEWEST_BARE_ROWS) &&
                   (odd_line ? list.count > rows : columns > 1) && columns <= MOST_BARE_COLUMNS
               ? 2 * GUESS
               : 0;
}

CMB_FORMAT("format.circuit", "A centre line as CSV, to be lapped or driven from end to end.", recognise,
           read_circuit);
