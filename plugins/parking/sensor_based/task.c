#include "task.h"

#define RADIUS_RESERVE 1.04  /* turns are planned this much wider than the tightest */
#define LINEAR_ZONE 0.08     /* rad; nearer to L1, the wanted heading is proportional to the offset */
#define GAIN 3.0             /* 1/m, the paper's lambda, over distance in place of time */
#define STEERING_WEIGHT 12.0 /* m; the higher, the more the car slows for its wheels to turn */
#define SETTLING 1.3         /* m, kept after the last turn into a parallel spot */
#define HANDOVER 0.15        /* m, over which one task gives way to the other */
#define BRAKING_DEPTH 1.5    /* m */
#define CREEP (0.2 / 3.6)    /* m/s */

line_feature line_through(cmb_pose pose)
{
    cmb_point direction = cmb_direction(pose.yaw);
    return (line_feature){direction, cmb_cross(direction, cmb_place(pose))};
}

task_features task_features_of(cmb_pose parked, bool reverse)
{
    double gear = reverse ? -1 : 1;
    line_feature centre = line_through(parked);
    line_feature limit = line_through((cmb_pose){parked.x, parked.y, parked.yaw - CMB_PI / 2});
    return (task_features){gear, -centre.distance, -gear * atan2(centre.direction.y, centre.direction.x),
                           gear * limit.distance};
}

double smooth_weight(double value, double from, double to)
{
    return (1 - cos(CMB_PI * cmb_clamp((value - from) / (to - from), 0, 1))) / 2;
}

double speed_profile(double depth, double top_speed)
{
    return cmb_mix(fmin(CREEP, top_speed), top_speed, cmb_clamp(depth / BRAKING_DEPTH, 0, 1));
}

/* The heading from which a turn of this radius lands on L1, and its slope by the offset. */
static double landing_heading(double offset, double radius, double *slope)
{
    double reach = radius * LINEAR_ZONE, rise = offset - reach * LINEAR_ZONE / 2;
    if (offset < reach * LINEAR_ZONE) {
        *slope = 1 / reach;
        return offset / reach;
    }
    double heading = acos(1 - fmin(rise / radius, 1));
    *slope = rise < radius ? 1 / (radius * sin(heading)) : 0;
    return heading;
}

/* How much of the depth is not needed for a turn towards L1 and a turn back onto it. */
static double spare_depth(task_features features, double radius)
{
    double towards = features.offset > 0 ? -features.heading : features.heading;
    double steepest = acos(cmb_clamp((1 + cos(towards) - fabs(features.offset) / radius) / 2, 0, 1));
    return features.depth - SETTLING - radius * (2 * sin(steepest) - sin(towards));
}

double task_rows(task_features features, bool parallel, double least_radius, double speed,
                 linear rows[TASK_ROWS])
{
    double radius = RADIUS_RESERVE * least_radius, most = 1 / least_radius, slope;
    double wanted = -copysign(landing_heading(fabs(features.offset), radius, &slope), features.offset);

    /* Each task is a curvature: the one that makes its error decay, by the interaction matrix of a line. */
    double curvatures[2] = {-GAIN * cmb_wrap(features.heading - wanted) - slope * sin(features.heading),
                            -GAIN * features.heading};
    double onto_line = parallel ? smooth_weight(spare_depth(features, radius), HANDOVER, -HANDOVER) : 1;
    double weights[2] = {onto_line, 1 - onto_line}, blended = 0;
    for (int i = 0; i < 2; i++) {
        double curvature = cmb_clamp(curvatures[i], -most, most);
        blended += weights[i] * curvature;
        rows[i] =
            (linear){cmb_scale(cmb_xy(-curvature, features.gear), STEERING_WEIGHT * sqrt(weights[i])), 0};
    }
    rows[2] = (linear){{1, 0}, speed};
    return blended;
}
