/* The route ahead, a point every metre, with the speed to hold and the places where the goal lies. */
#ifndef PREDICTIVE_COURSE_H
#define PREDICTIVE_COURSE_H

#include "line.h"
#include <camber/path.h>

#define COURSE_CRAWL 1.5     /* m/s */
#define COURSE_CORNERING 2.5 /* m/s^2, in comfort */

typedef struct {
    cmb_frame frame;
    double yaw, speed;
} milestone;

/* A pose of the rear axle that lies in a goal region. */
typedef struct {
    cmb_pose pose;
    const cmb_goal_region *region; /* NULL for a goal to come to rest at */
    double along;
} goal_pose;

typedef struct {
    cmb_tracker tracker;
    milestone *stones;
    size_t count;
    double length; /* m; negative past the route's end */
    bool ends;     /* there */

    const cmb_goal *goal; /* may be NULL */
    const cmb_vehicle *vehicle;
    goal_pose *targets;
    size_t target_count;
    cmb_interval goal_along, goal_time;
} course;

/* Lays the course from the ego on. False if the route is empty. */
bool course_lay(course *self, const cmb_path *route, const cmb_goal *goal, const cmb_vehicle *vehicle,
                const cmb_ego *ego);

/* Slows or quickens the course so that it meets the goal within its times. */
void course_schedule(course *self, double now);
void course_halt(course *self);
void course_free(course *self);

cmb_pose course_pose(const course *self, double along, double left);

static inline const milestone *course_stone(const course *self, double along)
{
    return &self->stones[(size_t)cmb_clamp(along + 0.5, 0, (double)self->count - 1)];
}

/* A point's distance along the course and to its left, from a guess of the first. */
static inline cmb_point course_place(const course *self, cmb_point point, double guess)
{
    const milestone *stone = course_stone(self, guess);
    cmb_point local = cmb_to_local(stone->frame, point);
    return cmb_xy((double)(stone - self->stones) + local.x, local.y);
}

/* The same with no guess. */
cmb_point course_locate(const course *self, cmb_point point);

/* Negative if the state is not in the goal; else 0 to 1, by how safely it is inside. */
double course_goal_depth(const course *self, const car_state *reached);

#endif
