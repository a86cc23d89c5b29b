/* Pérez-Morales, Kermorgant, Domínguez-Quijada and Martinet (2017). */
#include "guards.h"
#include "reckoning.h"
#include "task.h"
#include <camber/plugin.h>

#define ARRIVED 0.005     /* m, from the depth line */
#define ALIGNED 0.08      /* m */
#define ALIGNED_YAW 0.035 /* rad */
#define HELD 0.02         /* m/s */
#define PATIENCE 5.0      /* s */

typedef struct {
    double top_speed, acceleration, margin, gap;
    int direction;
    const cmb_parking_spot *spot;
    const cmb_vehicle *vehicle;
    const cmb_scan *scan;
    const cmb_goal *goal; /* only to tell a user who expects it to be driven to */
    cmb_drive *drive;
    cmb_parking_spot spot_now; /* the inputs, in the vehicle's present frame */
    cmb_scan scan_now;
    bool running, engaged, backs_in;
    double first_time, last_time, last_moved;
    const char *held_by;
} controller;

static void stop(controller *self, const char *failure)
{
    self->drive->state = failure ? CMB_GAVE_UP : CMB_ARRIVED;
    self->drive->failure = failure;
    self->drive->speed = 0;
}

/* Equations (27) to (30). With the gear fixed, bounds on the steering are linear in speed and yaw rate. */
static cmb_interval bound_controls(const controller *self, double period, guards *limits)
{
    const cmb_vehicle *vehicle = self->vehicle;
    double turn = vehicle->max_steer_rate * period, speed = fabs(self->drive->speed);
    cmb_interval steer = {fmax(self->drive->steer - turn, -vehicle->max_steer),
                          fmin(self->drive->steer + turn, vehicle->max_steer)};
    guards_add(limits, (linear){{-1, 0}, 0}, NULL);
    guards_add(limits, (linear){{1, 0}, fmin(speed + self->acceleration * period, self->top_speed)}, NULL);
    guards_add(limits, (linear){{-tan(steer.high) / vehicle->wheelbase, limits->gear}, 0}, NULL);
    guards_add(limits, (linear){{tan(steer.low) / vehicle->wheelbase, -limits->gear}, 0}, NULL);
    return steer;
}

static void control(controller *self, task_features features, double period)
{
    const cmb_vehicle *vehicle = self->vehicle;
    linear rows[TASK_ROWS];
    double curvature =
        task_rows(features, self->spot_now.kind == CMB_PARALLEL, vehicle->wheelbase / tan(vehicle->max_steer),
                  speed_profile(features.depth, self->top_speed), rows);
    guards limits = {.gear = features.gear, .margin = self->margin};
    cmb_interval steer = bound_controls(self, period, &limits);
    guards_add_spot(&limits, &self->spot_now, vehicle);
    if (self->scan)
        guards_add_scan(&limits, &self->scan_now, &self->spot_now, vehicle);
    solution best = solve_constrained(rows, TASK_ROWS, limits.constraints, limits.count);
    if (best.binding < limits.count && limits.causes[best.binding])
        self->held_by = limits.causes[best.binding];
    if (best.x.x > 1e-6) /* at rest the yaw rate says nothing of the steering */
        curvature = features.gear * best.x.y / best.x.x;
    self->drive->speed = features.gear * best.x.x;
    self->drive->steer = cmb_clamp(atan(curvature * vehicle->wheelbase), steer.low, steer.high);
}

static void park(controller *self, double time)
{
    const cmb_parking_spot *spot = &self->spot_now;
    if (!self->engaged) {
        self->backs_in = cmb_spot_backs_in(spot, self->direction);
        self->last_moved = time;
    }
    cmb_pose parked =
        cmb_pose_compose(spot->entrance, cmb_spot_pose(spot, self->vehicle, self->backs_in, self->gap));
    task_features features = task_features_of(parked, self->backs_in);
    const char *misfit = cmb_spot_misfit(spot, self->vehicle);
    bool aligned = fabs(features.offset) < ALIGNED && fabs(features.heading) < ALIGNED_YAW;
    self->last_moved = fabs(self->drive->speed) > HELD ? time : self->last_moved;
    if (misfit)
        stop(self, misfit);
    else if (!self->engaged && !aligned && features.gear * parked.x < 0)
        stop(self, "one manoeuvre cannot do it: the spot lies the other way");
    else if (features.depth < ARRIVED)
        stop(self, aligned
                       ? NULL
                       : "one manoeuvre cannot do it: the vehicle is as deep as it can go, but not in line");
    else if (time > self->last_moved + PATIENCE)
        stop(self,
             self->held_by ? self->held_by : "one manoeuvre cannot do it: the vehicle makes no headway");
    else
        control(self, features, time - self->last_time);
    self->engaged = true;
}

static void bring_up_to_date(controller *self, const cmb_host *host)
{
    double period = host->time - self->last_time;
    if (host->fresh(host, self->spot))
        self->spot_now = *self->spot;
    else
        self->spot_now.entrance = carried(self->spot_now.entrance, self->drive, self->vehicle, period);
    if (self->scan && host->fresh(host, self->scan)) {
        self->scan_now = *self->scan;
        period = host->time - self->scan->time;
    }
    self->scan_now.mount = carried(self->scan_now.mount, self->drive, self->vehicle, period);
}

static cmb_status step(void *state, const cmb_host *host)
{
    controller *self = state;
    self->first_time = self->running ? self->first_time : host->time;
    if (!self->running && self->goal)
        cmb_inform(host, "it needs a perceived spot, and takes no heed of the given goal");
    self->running = true;
    bring_up_to_date(self, host);
    double waited = host->time - self->first_time;
    if (self->goal && !self->engaged && waited >= CMB_SPOT_SETTLES &&
        (!self->spot->found || cmb_spot_misfit(self->spot, self->vehicle)))
        stop(self, "it needs a perceived spot, and sees none that fits; it cannot drive to a given goal, as "
                   "of a TPCAP case");
    else if (self->drive->state == CMB_DRIVING && self->spot->found && waited >= CMB_SPOT_SETTLES)
        park(self, host->time);
    else if (self->drive->state == CMB_DRIVING && (self->engaged || waited > CMB_SPOT_PATIENCE))
        stop(self, "no spot is in sight");
    self->last_time = host->time;
    return CMB_OK;
}

CMB_PLUGIN(controller, "parking.sensor_based",
           "Parks in one manoeuvre by the lines of a perceived spot, with no plan and no global pose. It "
           "cannot drive to a given goal.",
           CMB_PARAMS(CMB_REAL(controller, top_speed, 2 / 3.6, 0.06, 3, "m/s", "of the manoeuvre"),
                      CMB_REAL(controller, acceleration, 0.2, 0.02, 5, "m/s^2", "at most"),
                      CMB_REAL(controller, margin, 0.08, 0, 1, "m", "that it keeps from everything"),
                      CMB_REAL(controller, gap, 0.5, 0, 5, "m", "to the car at the end of a parallel spot"),
                      CMB_CHOICE(controller, direction, "auto", CMB_SPOT_DIRECTIONS, CMB_SPOT_DIRECTION_DOC)),
           CMB_INPUTS(CMB_PORT(controller, spot, cmb_parking_spot),
                      CMB_PORT(controller, vehicle, cmb_vehicle), CMB_OPTIONAL(controller, scan, cmb_scan),
                      CMB_ADDED(controller, goal, cmb_goal)),
           CMB_OUTPUTS(CMB_PORT(controller, drive, cmb_drive)), .flags = CMB_TUNABLE, .step = step);
