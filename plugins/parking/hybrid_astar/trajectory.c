#include "trajectory.h"
#include <camber/memory.h>

#define LONGEST_RAMP 2.0 /* m */
#define RAMP_SIZES 4     /* each half of the last */
#define RAMP_PIECES 16
#define PIECE 0.1       /* m */
#define GOAL_MISS 0.002 /* m, and rad times the wheelbase or so */
#define LIMIT_SHARE 0.8 /* of the vehicle's rates; the rest is the tracker's */

typedef struct {
    arc *arcs;
    double *ramps; /* the length of the clothoid before each arc, and a last 0 */
    size_t count;
} draft;

/* False if the clothoids overlap. */
static bool unfold(const draft *plan, manoeuvre *out)
{
    out->count = 0;
    for (size_t i = 0; i < plan->count; i++) {
        arc motion = plan->arcs[i];
        for (int piece = 0; plan->ramps[i] > 0 && piece < RAMP_PIECES; piece++) {
            double curvature =
                cmb_mix(plan->arcs[i - 1].curvature, motion.curvature, (piece + 0.5) / RAMP_PIECES);
            CMB_PUSH(out->arcs, out->count,
                     (arc){curvature, copysign(plan->ramps[i] / RAMP_PIECES, motion.length)});
        }
        double rest = fabs(motion.length) - (plan->ramps[i] + plan->ramps[i + 1]) / 2;
        if (rest < 0)
            return false;
        CMB_PUSH(out->arcs, out->count, (arc){motion.curvature, copysign(rest, motion.length)});
    }
    return true;
}

static double determinant(const double a[3], const double b[3], const double c[3])
{
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
           a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/* How the end moves when an arc that starts at a pose grows: it turns about that arc's centre. */
static void effect_of(arc motion, cmb_pose pose, cmb_pose end, double effect[3])
{
    effect[0] = cos(pose.yaw) - motion.curvature * (end.y - pose.y);
    effect[1] = sin(pose.yaw) + motion.curvature * (end.x - pose.x);
    effect[2] = motion.curvature;
}

/* One Gauss-Newton step: the least change of the lengths that removes the miss. */
static bool correct(draft *plan, cmb_pose start, cmb_pose end, const double miss[3])
{
    double normal[3][3] = {{1e-9, 0, 0}, {0, 1e-9, 0}, {0, 0, 1e-9}}, effect[3];
    cmb_pose pose = start;
    for (size_t i = 0; i < plan->count; i++) {
        effect_of(plan->arcs[i], pose, end, effect);
        for (int j = 0; j < 9; j++)
            normal[j / 3][j % 3] += effect[j / 3] * effect[j % 3];
        pose = cmb_pose_along_arc(pose, plan->arcs[i].curvature, plan->arcs[i].length);
    }
    double whole = determinant(normal[0], normal[1], normal[2]);
    double pull[3] = {determinant(miss, normal[1], normal[2]) / whole,
                      determinant(normal[0], miss, normal[2]) / whole,
                      determinant(normal[0], normal[1], miss) / whole};
    pose = start;
    for (arc *motion = plan->arcs; motion < plan->arcs + plan->count; motion++) {
        effect_of(*motion, pose, end, effect);
        pose = cmb_pose_along_arc(pose, motion->curvature, motion->length);
        double change = effect[0] * pull[0] + effect[1] * pull[1] + effect[2] * pull[2];
        if (!(fabs(change) < fmin(fabs(motion->length), LONGEST_RAMP)))
            return false;
        motion->length += change;
    }
    return true;
}

static bool fit(draft *plan, const space *world, cmb_pose start, cmb_pose goal, manoeuvre *out)
{
    for (int iteration = 0; iteration < 6 && unfold(plan, out); iteration++) {
        cmb_pose end = start;
        for (size_t i = 0; i < out->count; i++)
            end = cmb_pose_along_arc(end, out->arcs[i].curvature, out->arcs[i].length);
        double miss[3] = {goal.x - end.x, goal.y - end.y, cmb_wrap(goal.yaw - end.yaw)};
        if (fabs(miss[0]) + fabs(miss[1]) + world->ahead * fabs(miss[2]) < GOAL_MISS)
            return space_lets_pass(world, start, out->arcs, out->count);
        if (!correct(plan, start, end, miss))
            break;
    }
    return false;
}

void trajectory_smooth(const manoeuvre *way, const space *world, cmb_pose start, cmb_pose goal,
                       manoeuvre *smooth)
{
    size_t count = way->count;
    draft kept = {CMB_NEW(arc, count), CMB_NEW(double, count + 1), count};
    draft trial = {CMB_NEW(arc, count), kept.ramps, count};
    for (size_t i = 0; i < count; i++)
        kept.arcs[i] = way->arcs[i];

    /* A shortened way grazes its obstacles, so smoothing may take a part of the margin. */
    space tighter = *world;
    tighter.margin *= 0.7;
    for (int size = RAMP_SIZES - 1; size >= 0; size--) {
        for (size_t i = 1; i < count; i++) {
            if (kept.arcs[i - 1].length * kept.arcs[i].length < 0)
                continue;
            double before = kept.ramps[i];
            kept.ramps[i] = ldexp(LONGEST_RAMP, -size);
            memcpy(trial.arcs, kept.arcs, count * sizeof(arc));
            if (fit(&trial, &tighter, start, goal, smooth))
                memcpy(kept.arcs, trial.arcs, count * sizeof(arc));
            else
                kept.ramps[i] = before;
        }
    }
    unfold(&kept, smooth);
    free(kept.arcs);
    free(kept.ramps);
    free(trial.arcs);
}

static void add_point(cmb_path *path, cmb_pose pose, double curvature, double speed, bool reverse)
{
    CMB_PUSH(path->points, path->count,
             (cmb_waypoint){pose.x, pose.y, pose.yaw, curvature, speed, 0, reverse});
}

/* Lays out the points, each with the most speed that it allows. A stop is two points at one place. */
static void lay_out(const manoeuvre *smooth, const cmb_vehicle *vehicle, double top_speed,
                    const cmb_ego *start, cmb_path *path)
{
    double largest_step = 2.1 * tan(vehicle->max_steer) / vehicle->wheelbase / RAMP_PIECES;
    cmb_pose pose = start->pose;
    arc before = {tan(start->steer) / vehicle->wheelbase, 0};
    for (size_t i = 0; i < smooth->count; i++) {
        arc motion = smooth->arcs[i];
        if (fabs(motion.length) < 1e-4) {
            pose = cmb_pose_along_arc(pose, motion.curvature, motion.length);
            continue;
        }
        bool reverse = motion.length < 0;
        double speed = fmin(top_speed, reverse ? vehicle->max_reverse_speed : vehicle->max_speed);
        speed = fmin(speed, sqrt(vehicle->max_lateral_acceleration / fmax(fabs(motion.curvature), 1e-9)));
        if (before.length * motion.length <= 0 || fabs(motion.curvature - before.curvature) > largest_step) {
            add_point(path, pose, before.curvature, 0, reverse);
            add_point(path, pose, motion.curvature, 0, reverse);
        }
        int pieces = (int)ceil(fabs(motion.length) / PIECE);
        for (int piece = 0; piece < pieces; piece++) /* a piece's curvature holds at its middle */
            add_point(path,
                      cmb_pose_along_arc(pose, motion.curvature, motion.length * (piece + 0.5) / pieces),
                      motion.curvature, speed, reverse);
        pose = cmb_pose_along_arc(pose, motion.curvature, motion.length);
        before = motion;
    }
    add_point(path, pose, before.curvature, 0, before.length < 0);
}

static double gap_after(const cmb_waypoint *point)
{
    return cmb_norm(cmb_xy(point[1].x - point->x, point[1].y - point->y));
}

/* The least time for the steering between a point and the next. */
static double steering_time(const cmb_waypoint *point, const cmb_vehicle *vehicle)
{
    return vehicle->wheelbase * fabs(point[1].curvature - point->curvature) /
           (LIMIT_SHARE * vehicle->max_steer_rate);
}

void trajectory_time(const manoeuvre *smooth, const cmb_vehicle *vehicle, double top_speed,
                     const cmb_ego *start, cmb_path *path)
{
    *path = (cmb_path){.points = path->points, .timed = true};
    lay_out(smooth, vehicle, top_speed, start, path);
    cmb_waypoint *first = path->points, *last = first + path->count - 1;
    double acceleration = LIMIT_SHARE * fmin(vehicle->max_acceleration, vehicle->max_deceleration);
    for (cmb_waypoint *point = first; point < last; point++) {
        double most = gap_after(point) / fmax(steering_time(point, vehicle), 1e-9);
        point->speed = fmin(point->speed, most);
        point[1].speed =
            fmin(fmin(point[1].speed, most), hypot(point->speed, sqrt(2 * acceleration * gap_after(point))));
    }
    for (cmb_waypoint *point = last; point > first; point--)
        point[-1].speed =
            fmin(point[-1].speed, hypot(point->speed, sqrt(2 * acceleration * gap_after(point - 1))));
    first->time = start->time;
    for (cmb_waypoint *point = first; point < last; point++) {
        double mean = (point->speed + point[1].speed) / 2;
        double standing = steering_time(point, vehicle) + 3 * vehicle->steer_lag + 0.2;
        point[1].time = point->time + (mean > 0 ? gap_after(point) / mean : standing);
        point->speed *= point->reverse ? -1 : 1;
    }
}
