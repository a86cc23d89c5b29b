/* A closed centre line, with the track's width on either side, as in TU Munich's racetrack database. */
#include "../common/reading.h"
#include <camber/csv.h>
#include <camber/curve.h>
#include <camber/path.h>
#include <camber/vehicle.h>

#define X_NAMES "x|x_m|# x_m" /* a spreadsheet keeps the comment mark of the header in the name */
#define STANDARD_SIDE 5.0     /* m, where the file has no widths */
#define SPACING 2.0           /* m */

typedef struct {
    cmb_curve centre;
    cmb_interval *sides; /* right and left of each point */
} circuit;

static double read_side(cmb_csv *csv, int column)
{
    double width = column < 0 ? STANDARD_SIDE : cmb_csv_number(csv, column, 1000);
    if (width <= 0)
        cmb_error_record(csv->error, csv->text.path, csv->line, "a width must be positive, not %g", width);
    return width;
}

static bool read_points(circuit *track, const char *path, cmb_error *error)
{
    cmb_csv csv;
    if (cmb_csv_open(&csv, path, X_NAMES ",y|y_m", error)) {
        int x = cmb_csv_column(&csv, X_NAMES), y = cmb_csv_column(&csv, "y|y_m");
        int right = cmb_csv_column(&csv, "right|w_tr_right_m");
        int left = cmb_csv_column(&csv, "left|w_tr_left_m");
        size_t last_line = csv.line;
        while (cmb_csv_next(&csv)) {
            cmb_point point = {cmb_csv_number(&csv, x, CMB_MAX_COORDINATE), 0};
            point.y = cmb_csv_number(&csv, y, CMB_MAX_COORDINATE);
            cmb_curve_add(&track->centre, point);
            CMB_RESERVE(track->sides, track->centre.count);
            track->sides[track->centre.count - 1].low = read_side(&csv, right);
            track->sides[track->centre.count - 1].high = read_side(&csv, left);
            if (cmb_curve_length(&track->centre) > 1e6)
                cmb_error_record(error, path, csv.line, "this point makes the line longer than 1,000 km");
            last_line = csv.line;
        }
        if (track->centre.count < 2)
            cmb_error_record(error, path, last_line, "a path needs two distinct points, and this has %zu",
                             track->centre.count);
    }
    cmb_csv_close(&csv);
    return track->centre.count >= 2 && !cmb_failed(error);
}

/* The way back to the start must be like the other steps; else the line is an open road. */
static bool is_closed(const cmb_curve *centre)
{
    double longest = 0;
    for (size_t i = 1; i < centre->count; i++)
        longest = fmax(longest, centre->along[i] - centre->along[i - 1]);
    double gap = cmb_distance(centre->points[0], centre->points[centre->count - 1]);
    return gap <= fmax(3 * longest, 10) && gap < cmb_curve_length(centre) / 2;
}

static void pave(cmb_scene *self, const circuit *track, double vehicle_length)
{
    const cmb_path *route = &self->task.route;
    size_t count = route->count + route->closed, knot = 0;
    cmb_point *left = CMB_NEW(cmb_point, count), *right = CMB_NEW(cmb_point, count);
    cmb_lane lane = {.left = -1, .right = -1, .oncoming = -1, .confidence = 1};
    for (size_t i = 0; i < count; i++) {
        cmb_frame frame = cmb_frame_of(cmb_waypoint_pose(route->points[i % route->count]));
        if (knot + 1 < track->centre.count && cmb_distance(track->centre.points[knot + 1], frame.origin) == 0)
            knot++;
        cmb_interval sides = track->sides[knot];
        left[i] = cmb_to_world(frame, cmb_xy(0, sides.high));
        right[i] = cmb_to_world(frame, cmb_xy(0, -sides.low));
        cmb_point middle = cmb_between(left[i], right[i], 0.5);
        CMB_PUSH(lane.points, lane.count, (cmb_lane_point){middle.x, middle.y, sides.low + sides.high});
    }
    if (route->closed)
        CMB_PUSH(lane.successors, lane.successor_count, 0);
    CMB_PUSH(self->map.lanes.items, self->map.lanes.count, lane);
    cmb_map_pave(&self->map, left, right, count);
    for (size_t end = 0; end < count && !route->closed; end += count - 1) /* room for the body's overhangs */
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

static void set_task(cmb_scene *self, const circuit *track, const cmb_vehicle *vehicle)
{
    cmb_waypoint first = self->task.route.points[0];
    double speed = self->task.route.closed ? flying_speed(&self->task.route, vehicle) : 0;
    self->task.has_ego = true;
    self->task.start = (cmb_ego){.pose = cmb_waypoint_pose(first),
                                 .speed = speed,
                                 .yaw_rate = speed * first.curvature,
                                 .steer = cmb_vehicle_steer_for(vehicle, first.curvature, speed)};
    self->task.end_time = 60 + 10 * cmb_curve_length(&track->centre) / fmin(vehicle->max_speed, 15);
    self->task.has_goal = !self->task.route.closed;
    self->task.goal.pose = cmb_waypoint_pose(self->task.route.points[self->task.route.count - 1]);
    self->task.place_tolerance = 1;
    self->task.yaw_tolerance = CMB_PI;
}

static cmb_status read_circuit(const cmb_scene_request *request, cmb_scene *self, const cmb_host *host)
{
    const cmb_vehicle *vehicle = &request->vehicle;
    circuit track = {0};
    cmb_error error = {0};
    if (read_points(&track, request->path, &error)) {
        cmb_path_through(&self->task.route, track.centre.points, track.centre.count, is_closed(&track.centre),
                         SPACING, vehicle->max_speed);
        pave(self, &track, cmb_vehicle_box(vehicle, self->task.start.pose, 0).length);
        if (vehicle->wheelbase > 0)
            set_task(self, &track, vehicle);
    }
    cmb_curve_free(&track.centre);
    free(track.sides);
    return status_of(&error, host);
}

/* A parking case is all numbers; a circuit names its columns. */
static double recognise(const cmb_file_head *head)
{
    for (const char *line = head->text; is_plain_text(head) && *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        if (strcspn(line, "xX\n") < length && strcspn(line, "yY\n") < length)
            return LIKELY;
        line += length;
    }
    return 0;
}

CMB_FORMAT("format.circuit", "A centre line as CSV, to be lapped or driven from end to end.", recognise,
           read_circuit);
