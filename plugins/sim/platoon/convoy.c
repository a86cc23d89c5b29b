#include "convoy.h"

#include <camber/csv.h>
#include <camber/memory.h>
#include <camber/path.h>
#include <camber/table.h>

static const double FASTEST = 100;      /* m/s */
static const double ROLLING_BACK = 0.5; /* m/s below 0, that is taken for noise */
static const double LONGEST = 1e5;      /* s */
static const double FARTHEST = 1e5;     /* m */
static const double LANE_SPACING = 1;   /* m, between the points of a lane's spline */
enum { MOST_CARS = 200 };

static car car_at(int64_t id, double along, double speed)
{
    cmb_object body = {id, CMB_CAR, .speed = speed, .length = CAR_LENGTH, .width = CAR_WIDTH};
    return (car){{body, .cruise = FASTEST}, along, .junction = NAN, .goal = NAN};
}

static void read_samples(convoy *self, cmb_csv *csv, const char *path, cmb_error *error)
{
    int time = cmb_csv_column(csv, "t|time"), speed = cmb_csv_column(csv, "speed|v");
    while (cmb_csv_next(csv)) {
        leader_sample next = {cmb_csv_number(csv, time, 1e11), 0};
        next.speed = cmb_csv_number(csv, speed, FASTEST);
        if (next.speed < -ROLLING_BACK)
            cmb_error_record(error, path, csv->line, "the speed is %g m/s, but a platoon never reverses",
                             next.speed);
        else if (self->sample_count && next.time <= self->samples[self->sample_count - 1].time)
            cmb_error_record(error, path, csv->line, "the time must rise, but goes from %g to %g s",
                             self->samples[self->sample_count - 1].time, next.time);
        else if (self->sample_count && next.time > self->samples[0].time + LONGEST)
            cmb_error_record(error, path, csv->line,
                             "this is over %g s after the first row; is t in seconds?", LONGEST);
        next.speed = fmax(next.speed, 0);
        CMB_PUSH(self->samples, self->sample_count, next);
    }
    if (self->sample_count < 2)
        cmb_error_record(error, path, 0, "a leader needs two rows, and this has %zu", self->sample_count);
}

bool convoy_from_leader(convoy *self, const char *path, int followers, double standing_gap, double time_gap,
                        cmb_error *error)
{
    cmb_csv csv;
    if (cmb_csv_open(&csv, path, "t|time,speed|v", error))
        read_samples(self, &csv, path, error);
    cmb_csv_close(&csv);
    if (cmb_failed(error))
        return false;
    double speed = self->samples[0].speed, apart = CAR_LENGTH + standing_gap + time_gap * speed, travel = 0;
    for (const leader_sample *next = self->samples + 1; next < self->samples + self->sample_count; next++)
        travel += (next->speed + next[-1].speed) / 2 * (next->time - next[-1].time);
    double behind = (followers + 1) * apart;
    CMB_PUSH(self->lanes, self->lane_count, (cmb_curve){0});
    cmb_curve_add(self->lanes, cmb_xy(-behind, 0));
    cmb_curve_add(self->lanes, cmb_xy(travel + apart, 0));
    for (int id = 0; id <= followers; id++) /* the leader's front is at 0 */
        CMB_PUSH(self->cars, self->count, car_at(id, behind - CAR_LENGTH / 2 - id * apart, speed));
    self->cars[0].known.role = CMB_RECORDED;
    return true;
}

static void read_lane(convoy *self, const cmb_value *given, cmb_error *error)
{
    cmb_point *points = CMB_NEW(cmb_point, given->count + 1);
    double length = 0;
    for (size_t i = 0; i < given->count; i++) {
        points[i] = cmb_value_point(&given->items[i], error);
        length += i ? cmb_distance(points[i - 1], points[i]) : 0;
    }
    cmb_path spline = {0};
    if (length > FARTHEST || !cmb_path_through(&spline, points, given->count, false, LANE_SPACING, 0))
        cmb_value_error(error, given, "a lane needs two distinct points, and may be up to 100 km long");
    cmb_curve lane = {0};
    for (size_t i = 0; i < spline.count; i++)
        cmb_curve_add(&lane, cmb_waypoint_place(spline.points[i]));
    CMB_PUSH(self->lanes, self->lane_count, lane);
    free(spline.points);
    free(points);
}

static void read_car(convoy *self, const cmb_value *given, const cmb_value *junction, cmb_error *error)
{
    cmb_table_expect(given, "lane|along|speed|cruise|role|goal|gives_way", error);
    double speed = cmb_table_number(given, "speed", 0, 0, FASTEST, error);
    car made = car_at((int64_t)self->count, cmb_table_number(given, "along", NAN, 0, FARTHEST, error), speed);
    cmb_member *known = &made.known;
    known->lane = cmb_table_integer(given, "lane", 1, 1, (int)self->lane_count, error) - 1;
    known->role = cmb_table_choice(given, "role", "follower", CMB_ROLES, error);
    known->cruise = cmb_table_number(given, "cruise", speed, 0, FASTEST, error);
    known->gives_way = cmb_table_flag(given, "gives_way", false, error);
    known->body.category = known->role == CMB_ROADWORKS ? CMB_OTHER : CMB_CAR;
    if (cmb_table_get(given, "goal"))
        made.goal = cmb_table_number(given, "goal", NAN, 0, FARTHEST, error);
    if (junction && !cmb_failed(error))
        made.junction =
            cmb_curve_locate(&self->lanes[known->lane], cmb_value_point(junction, error), 0, INFINITY).along;
    known->meets_junction = junction != NULL;
    CMB_PUSH(self->cars, self->count, made);
}

bool convoy_from_table(convoy *self, const cmb_value *scene, cmb_error *error)
{
    cmb_table_expect(scene, "duration|lanes|junction|vehicles", error);
    self->duration = cmb_table_number(scene, "duration", 60, 0, LONGEST, error);
    const cmb_value *lanes = cmb_table_list(scene, "lanes", 1, error);
    const cmb_value *cars = cmb_table_list(scene, "vehicles", 1, error);
    if (cars->count > MOST_CARS)
        cmb_value_error(error, cars, "a scene may have %d vehicles, and this has %zu", MOST_CARS,
                        cars->count);
    for (size_t i = 0; i < lanes->count && !cmb_failed(error); i++)
        read_lane(self, &lanes->items[i], error);
    for (size_t i = 0; i < cars->count && !cmb_failed(error); i++)
        read_car(self, &cars->items[i], cmb_table_get(scene, "junction"), error);
    return !cmb_failed(error);
}

void convoy_free(convoy *self)
{
    for (size_t i = 0; i < self->lane_count; i++)
        cmb_curve_free(&self->lanes[i]);
    free(self->lanes);
    free(self->cars);
    free(self->samples);
}
