#include "pursuit.h"

#define MOST_TURN 0.6      /* rad */
#define MOST_STEERING 0.05 /* 1/m */
#define LONGEST 2.0        /* s */
#define SLOW 4.0           /* m/s; the lookahead is no shorter than at this speed */
#define SMOOTHING 0.4      /* s */

static void take_tick(pursuit *self, const course *route)
{
    car_state *now = &self->state;
    double along = self->trail.along, pace = fmax(now->speed, SLOW);
    double coming = cmb_wrap(course_stone(route, along + 3 * pace)->yaw - course_stone(route, along)->yaw);
    cmb_pose aim =
        course_pose(route, along + self->lookahead * pace, -self->width * cmb_clamp(coming, -1, 1));
    cmb_point local = cmb_to_local(cmb_frame_of(now->pose), cmb_place(aim));
    double rate = curvature_rate(route->vehicle, self->trail.curvature, now->speed);
    double curvature = self->gain * 2 * local.y / fmax(cmb_dot(local, local), 1);

    /* The wheels must be straight again by the time that the turn is done. */
    double left = cmb_wrap(course_stone(route, along + 2 * pace)->yaw - now->pose.yaw);
    double most = sqrt(2 * rate * (fmax(curvature > 0 ? left : -left, 0) + 0.03) / fmax(now->speed, 1));
    self->trail.curvature +=
        cmb_clamp(cmb_clamp(curvature, -most, most) - self->trail.curvature, -TICK * rate, TICK * rate);

    double wanted =
        self->haste * course_stone(route, along + pace)->speed * sqrt(self->cornering / COURSE_CORNERING);
    double acceleration = cmb_clamp(wanted - now->speed, -4, 3);
    now->acceleration = fmax(cmb_mix(now->acceleration, acceleration, TICK / SMOOTHING), -now->speed);
    double travel = (now->speed + now->acceleration * TICK / 2) * TICK;
    now->pose = cmb_pose_along_arc(now->pose, self->trail.curvature, travel);
    now->speed += now->acceleration * TICK;
    now->time = round(now->time / TICK + 1) * TICK;
    self->trail.along = course_place(route, cmb_place(now->pose), along + travel).x;
}

void pursuit_advance(pursuit *self, const course *route, double until)
{
    const pursuit before = *self;
    do
        take_tick(self, route);
    while (self->state.time < fmin(until, before.state.time + LONGEST) - 1e-6 &&
           fabs(cmb_wrap(self->state.pose.yaw - before.state.pose.yaw)) < MOST_TURN &&
           fabs(self->trail.curvature - before.trail.curvature) < MOST_STEERING);
}
