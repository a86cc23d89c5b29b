#include "course.h"
#include <camber/goal.h>
#include <camber/memory.h>
#include <camber/vehicle.h>

#define LEAST_LENGTH 200.0 /* m */
#define LENGTH_TIME 22.0   /* s */
#define BRAKING 1.5        /* m/s^2, in comfort */
#define HASTE 1.5          /* times the route's speed, at most, to be in time */
#define SAFE_DEPTH 0.7     /* m, inside a goal */
#define SAFE_SPEED 0.5     /* m/s */
#define SAFE_YAW 0.04      /* rad */
#define GOAL_REACH 8       /* m, to either side of the route */

static void lay_stones(course *self, const cmb_path *route, double speed)
{
    double wanted = fmax(LEAST_LENGTH, LENGTH_TIME * speed),
           length = cmb_tracker_to_stop(&self->tracker, route, wanted);
    double cornering = fmin(COURSE_CORNERING, self->vehicle->max_lateral_acceleration);
    self->ends = length < wanted;
    self->count = 0;
    for (int metres = 0; metres <= length || metres < 2; metres++) {
        cmb_waypoint point = cmb_tracker_ahead(&self->tracker, route, metres);
        double most = fmin(fmin(fabs(point.speed), self->vehicle->max_speed),
                           sqrt(cornering / fmax(fabs(point.curvature), 1e-9)));
        CMB_PUSH(self->stones, self->count,
                 (milestone){cmb_frame_of(cmb_waypoint_pose(point)), point.yaw, most});
    }
    for (size_t i = 0; self->ends && i < self->count; i++)
        self->stones[i].speed = fmin(self->stones[i].speed, sqrt(2 * BRAKING * fmax(length - (double)i, 0)));
    self->length = length;
    for (size_t i = self->count - 1; i > 0; i--)
        self->stones[i - 1].speed =
            fmin(self->stones[i - 1].speed, sqrt(cmb_square(self->stones[i].speed) + 2 * BRAKING));
}

cmb_pose course_pose(const course *self, double along, double left)
{
    size_t i = (size_t)cmb_clamp(along, 0, (double)self->count - 2);
    const milestone *stone = &self->stones[i];
    cmb_point place = cmb_between(stone->frame.origin, stone[1].frame.origin, along - (double)i);
    double yaw = stone->yaw + cmb_clamp(along - (double)i, 0, 1) * cmb_wrap(stone[1].yaw - stone->yaw);
    return cmb_pose_compose((cmb_pose){place.x, place.y, yaw}, (cmb_pose){0, left, 0});
}

cmb_point course_locate(const course *self, cmb_point point)
{
    size_t nearest = 0;
    for (size_t i = 1; i < self->count; i++)
        if (cmb_distance(self->stones[i].frame.origin, point) <
            cmb_distance(self->stones[nearest].frame.origin, point))
            nearest = i;
    return course_place(self, point, (double)nearest);
}

/* How far a point is inside a region's areas; negative outside. */
static double area_depth(const cmb_goal_region *region, cmb_point centre)
{
    for (size_t i = 0; i < region->area_count; i++)
        if (cmb_polygon_contains(region->areas[i], centre))
            return cmb_outline_distance(region->areas[i], centre);
    return region->area_count ? -1 : INFINITY;
}

static double yaw_within(cmb_interval allowed, double yaw)
{
    double excess = cmb_angle_excess(allowed, yaw) + fmin(SAFE_YAW, (allowed.high - allowed.low) / 2);
    return excess <= 0 ? yaw : yaw - copysign(excess, cmb_wrap(yaw - (allowed.low + allowed.high) / 2));
}

static void add_target(course *self, goal_pose target)
{
    CMB_PUSH(self->targets, self->target_count, target);
    self->goal_along =
        (cmb_interval){fmin(self->goal_along.low, target.along), fmax(self->goal_along.high, target.along)};
}

/* At each stone, the place in the region that is nearest to the route. */
static void find_targets(course *self, const cmb_goal_region *region)
{
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    for (size_t i = 0; i < region->area_count; i++)
        for (size_t j = 0; j < region->areas[i].count; j++)
            bounds = cmb_bounds_with(bounds, region->areas[i].points[j]);
    for (size_t i = 0; i < self->count; i++) {
        cmb_point origin = self->stones[i].frame.origin;
        if (!cmb_bounds_near(bounds, (cmb_bounds){origin, origin}, GOAL_REACH) ||
            cmb_angle_excess(region->yaw, self->stones[i].yaw) > 0.5)
            continue;
        for (int tried = 0; tried <= 4 * GOAL_REACH; tried++) {
            cmb_pose pose = course_pose(self, (double)i, (tried % 2 ? 0.25 : -0.25) * (tried + tried % 2));
            pose.yaw = yaw_within(region->yaw, pose.yaw);
            if (area_depth(region, cmb_place(cmb_vehicle_box(self->vehicle, pose, 0).pose)) >=
                SAFE_DEPTH / 2) {
                add_target(self, (goal_pose){pose, region, (double)i});
                break;
            }
        }
    }
}

static void find_goal(course *self)
{
    const cmb_goal *goal = self->goal;
    self->target_count = 0;
    self->goal_along = (cmb_interval){INFINITY, -INFINITY};
    self->goal_time = goal && goal->region_count ? self->goal_along : (cmb_interval){-INFINITY, INFINITY};
    if (!goal)
        return;
    for (const cmb_goal_region *region = goal->regions; region < goal->regions + goal->region_count;
         region++) {
        find_targets(self, region);
        self->goal_time = (cmb_interval){fmin(self->goal_time.low, region->time.low),
                                         fmax(self->goal_time.high, region->time.high)};
    }
    cmb_point place = course_locate(self, cmb_place(goal->pose));
    bool is_small = self->target_count < GOAL_REACH && (!goal->region_count || goal->regions[0].area_count);
    if (is_small && place.x > 0 && place.x < (double)self->count + GOAL_REACH &&
        fabs(place.y) < 3 * GOAL_REACH)
        add_target(self, (goal_pose){goal->pose, goal->region_count ? goal->regions : NULL, place.x});
}

bool course_lay(course *self, const cmb_path *route, const cmb_goal *goal, const cmb_vehicle *vehicle,
                const cmb_ego *ego)
{
    self->goal = goal;
    self->vehicle = vehicle;
    if (!cmb_tracker_update(&self->tracker, route, ego))
        return false;
    lay_stones(self, route, fmax(ego->speed, self->tracker.point.speed));
    find_goal(self);
    return true;
}

/* The seconds to a place if the course's speeds are scaled by `haste` and held below `most`. */
static double time_to(const course *self, double along, double haste, double most)
{
    double seconds = 0;
    for (size_t i = 0; (double)i < along && i < self->count; i++)
        seconds += fmin(along - (double)i, 1) / fmax(fmin(haste * self->stones[i].speed, most), 0.01);
    return seconds;
}

void course_schedule(course *self, double now)
{
    if (!self->target_count)
        return;
    double slack = fmin((self->goal_along.high - self->goal_along.low) / 2, 8);
    double earliest = self->goal_time.low - now, latest = self->goal_time.high - now;
    double spare = isfinite(latest - earliest) ? fmin((latest - earliest) / 2, 1) : 0;
    double haste = cmb_clamp(
        time_to(self, self->goal_along.low + slack, 1, INFINITY) / fmax(latest - spare, 0.1), 1, HASTE);
    cmb_interval most = {0, self->vehicle->max_speed};
    for (int halving = 0; halving < 12 && earliest > 0; halving++) {
        double middle = (most.low + most.high) / 2;
        *(time_to(self, self->goal_along.high - slack, haste, middle) < earliest + spare ? &most.high
                                                                                         : &most.low) =
            middle;
    }
    for (size_t i = 0; i < self->count; i++)
        self->stones[i].speed = fmin(haste * self->stones[i].speed, most.high);
}

void course_halt(course *self)
{
    for (size_t i = 0; i < self->count; i++)
        self->stones[i].speed = 0;
    self->goal = NULL;
    self->target_count = 0;
    self->goal_time = (cmb_interval){-INFINITY, INFINITY};
}

double course_goal_depth(const course *self, const car_state *reached)
{
    const cmb_goal *goal = self->goal;
    if (!goal || reached->time < self->goal_time.low - 1e-6)
        return -1;
    if (goal->region_count == 0)
        return reached->speed == 0 && cmb_distance(cmb_place(reached->pose), cmb_place(goal->pose)) < 0.05
                   ? 1
                   : -1;
    cmb_pose centre = cmb_vehicle_box(self->vehicle, reached->pose, 0).pose;
    double best = -1;
    for (const cmb_goal_region *region = goal->regions; region < goal->regions + goal->region_count;
         region++) {
        if (!cmb_goal_region_holds(region, reached->time, centre, reached->speed))
            continue;
        double slowest = region->speed.low > 0 ? region->speed.low : -INFINITY;
        double depth = fmin(reached->speed - slowest, region->speed.high - reached->speed) / SAFE_SPEED;
        depth = fmin(depth, -cmb_angle_excess(region->yaw, centre.yaw) / SAFE_YAW);
        best = fmax(best, fmin(fmin(depth, area_depth(region, cmb_place(centre)) / SAFE_DEPTH), 1));
    }
    return best;
}

void course_free(course *self)
{
    free(self->stones);
    free(self->targets);
}
