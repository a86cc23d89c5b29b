/* The slides' Line: a minimum-jerk motion along a Dubins curve. */
#ifndef PREDICTIVE_LINE_H
#define PREDICTIVE_LINE_H

#include <camber/geometry.h>

typedef struct {
    cmb_pose pose; /* of the rear axle */
    double time, speed, acceleration;
} car_state;

/* Two pieces are enough: at the largest radius that joins two poses, one of Dubins's three has no length. */
typedef struct {
    cmb_pose start, joint;
    double curvatures[2], lengths[2];
} dubins;

/* The gentlest forward curve. False where the end lies too far to the side, or faces too far away. */
bool dubins_between(cmb_pose from, cmb_pose to, dubins *curve);
cmb_pose dubins_at(const dubins *curve, double along);

/* The mean curvature between two distances along it. */
static inline double dubins_bend(const dubins *curve, double from, double to)
{
    double joint = curve->lengths[0];
    if (to <= joint || from >= joint)
        return curve->curvatures[from >= joint];
    return cmb_mix(curve->curvatures[1], curve->curvatures[0], (joint - from) / (to - from));
}

/* By series, which for the turn of a tick miss by under a micrometre. */
static inline cmb_frame along_short_arc(cmb_frame from, double curvature, double length)
{
    double turn = curvature * length, square = turn * turn;
    double ahead = 1 - square * (1.0 / 6 - square * (1.0 / 120));
    double aside = turn * (0.5 - square * (1.0 / 24 - square * (1.0 / 720)));
    return (cmb_frame){
        cmb_to_world(from, cmb_xy(length * ahead, length * aside)),
        cmb_to_world((cmb_frame){{0, 0}, from.forward}, cmb_xy(1 - turn * aside, turn * ahead))};
}

/* From the frame at one distance to that at a near one, at a fraction of the cost of dubins_at. */
static inline cmb_frame dubins_step(const dubins *curve, cmb_frame frame, double from, double to)
{
    double joint = curve->lengths[0];
    if (from < joint && to > joint)
        return along_short_arc(along_short_arc(frame, curve->curvatures[0], joint - from),
                               curve->curvatures[1], to - joint);
    return along_short_arc(frame, curve->curvatures[from >= joint], to - from);
}

/* The distance over time: a polynomial of the fifth degree. */
typedef struct {
    double b[6];
    double duration;
} quintic;

quintic quintic_between(const car_state *from, const car_state *to, double distance);

/* The end speed with which the jerk is least, if it ends with no acceleration. */
double quintic_free_speed(double speed, double acceleration, double distance, double duration);

/* The integrals of the squared acceleration and jerk. */
double quintic_effort(const quintic *motion);
double quintic_jerk(const quintic *motion);

static inline double quintic_distance(const quintic *motion, double t)
{
    const double *b = motion->b;
    return t * (b[1] + t * (b[2] + t * (b[3] + t * (b[4] + t * b[5]))));
}

static inline double quintic_speed(const quintic *motion, double t)
{
    const double *b = motion->b;
    return b[1] + t * (2 * b[2] + t * (3 * b[3] + t * (4 * b[4] + t * 5 * b[5])));
}

static inline double quintic_acceleration(const quintic *motion, double t)
{
    const double *b = motion->b;
    return 2 * b[2] + t * (6 * b[3] + t * (12 * b[4] + t * 20 * b[5]));
}

typedef struct {
    dubins curve;
    quintic motion;
} line;

/* `t` counts from the line's start. */
car_state line_at(const line *edge, double start_time, double t);

#endif
