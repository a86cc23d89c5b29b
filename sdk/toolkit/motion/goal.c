#include <camber/goal.h>

double cmb_angle_excess(cmb_interval interval, double angle)
{
    double half = (interval.high - interval.low) / 2;
    return half >= CMB_PI ? -CMB_PI : fabs(cmb_wrap(angle - interval.low - half)) - half;
}

bool cmb_goal_region_holds(const cmb_goal_region *region, double time, cmb_pose centre, double speed)
{
    const double same_time = 1e-6;
    if (time < region->time.low - same_time || time > region->time.high + same_time ||
        speed < region->speed.low || speed > region->speed.high ||
        cmb_angle_excess(region->yaw, centre.yaw) > 0)
        return false;
    for (size_t i = 0; i < region->area_count; i++)
        if (cmb_polygon_contains(region->areas[i], cmb_place(centre)))
            return true;
    return region->area_count == 0;
}
