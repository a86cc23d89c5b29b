#include "line.h"

#define STANDING 0.02     /* m; a shorter move is none */
#define ONE_WAY_BONUS 1.6 /* it spares the wheels a swing to the other side */
#define WIDEST_ANGLE 1.2  /* rad, between the chord and either heading */

/* Left then right, or right then left, with one radius. `first` and `last` are the turns from the start to
 * the chord, and from the chord to the end. */
static void turn_both_ways(double chord, double first, double last, dubins *curve)
{
    /* The two circles touch where chord^2 k^2 - 2 chord (sin first - sin last) k = 2 + 2 cos(turn) - 4. */
    double lean = sin(first) - sin(last);
    double bend = lean + copysign(sqrt(lean * lean + 2 - 2 * cos(first + last)), lean);
    double curvature = bend / chord;
    if (fabs(bend) < 1e-7) {
        *curve = (dubins){.start = curve->start, .lengths = {chord, 0}};
        return;
    }
    double at_joint = atan2(bend - sin(first) + sin(last), cos(first) + cos(last));
    curve->curvatures[0] = curvature;
    curve->curvatures[1] = -curvature;
    curve->lengths[0] = fmax((first + at_joint) / curvature, 0);
    curve->lengths[1] = fmax((at_joint - last) / curvature, 0);
}

/* An arc and a straight, in either order, if that is not much sharper than what the curve has. */
static void turn_one_way(double chord, double first, double last, dubins *curve)
{
    double turn = first + last;
    double to_corner = chord * sin(last) / sin(turn), from_corner = chord * sin(first) / sin(turn);
    double curvature = tan(turn / 2) / fmin(to_corner, from_corner);
    if (fabs(curvature) >= ONE_WAY_BONUS * fabs(curve->curvatures[0]))
        return;
    int arc = to_corner > from_corner;
    curve->curvatures[arc] = curvature;
    curve->lengths[arc] = turn / curvature;
    curve->curvatures[!arc] = 0;
    curve->lengths[!arc] = fabs(to_corner - from_corner);
}

bool dubins_between(cmb_pose from, cmb_pose to, dubins *curve)
{
    double chord = cmb_distance(cmb_place(from), cmb_place(to));
    *curve = (dubins){.start = from, .joint = from};
    if (chord < STANDING)
        return fabs(cmb_wrap(to.yaw - from.yaw)) < STANDING;
    double bearing = cmb_bearing(cmb_place(from), cmb_place(to));
    double first = cmb_wrap(bearing - from.yaw), last = cmb_wrap(to.yaw - bearing);
    if (fabs(first) > WIDEST_ANGLE || fabs(last) > WIDEST_ANGLE)
        return false;
    turn_both_ways(chord, first, last, curve);
    if (first * last > 0)
        turn_one_way(chord, first, last, curve);
    curve->joint = cmb_pose_along_arc(from, curve->curvatures[0], curve->lengths[0]);
    return true;
}

cmb_pose dubins_at(const dubins *curve, double along)
{
    if (along <= curve->lengths[0])
        return cmb_pose_along_arc(curve->start, curve->curvatures[0], along);
    return cmb_pose_along_arc(curve->joint, curve->curvatures[1], along - curve->lengths[0]);
}

quintic quintic_between(const car_state *from, const car_state *to, double distance)
{
    /* What coasting on at the first acceleration would leave undone, all as lengths. */
    double speed = from->speed, acceleration = from->acceleration, t = to->time - from->time,
           cube = t * t * t;
    double way = distance - speed * t - acceleration * t * t / 2;
    double pace = (to->speed - speed - acceleration * t) * t,
           push = (to->acceleration - acceleration) * t * t;
    return (quintic){{0, speed, acceleration / 2, (10 * way - 4 * pace + push / 2) / cube,
                      (-15 * way + 7 * pace - push) / (cube * t),
                      (6 * way - 3 * pace + push / 2) / (cube * t * t)},
                     t};
}

/* With a free end speed, the jerk's rate vanishes at the end. */
double quintic_free_speed(double speed, double acceleration, double distance, double duration)
{
    return (15 * distance / duration - 7 * speed - acceleration * duration) / 8;
}

/* Of the polynomial in time over the duration. */
static inline double integral_of_square(const double *terms, int count, double duration)
{
    static const double POWERS[] = {1,       1.0 / 2, 1.0 / 3, 1.0 / 4,
                                    1.0 / 5, 1.0 / 6, 1.0 / 7}; /* their integrals */
    double sum = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            sum += terms[i] * terms[j] * POWERS[i + j];
    return sum * duration;
}

double quintic_effort(const quintic *motion)
{
    const double *b = motion->b, t = motion->duration;
    return integral_of_square((double[]){2 * b[2], 6 * b[3] * t, 12 * b[4] * t * t, 20 * b[5] * t * t * t}, 4,
                              t);
}

double quintic_jerk(const quintic *motion)
{
    const double *b = motion->b, t = motion->duration;
    return integral_of_square((double[]){6 * b[3], 24 * b[4] * t, 60 * b[5] * t * t}, 3, t);
}

car_state line_at(const line *edge, double start_time, double t)
{
    const quintic *motion = &edge->motion;
    return (car_state){dubins_at(&edge->curve, quintic_distance(motion, t)), start_time + t,
                       quintic_speed(motion, t), quintic_acceleration(motion, t)};
}
