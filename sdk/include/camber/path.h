/* Making paths, and finding a vehicle's place on them. Between two points a path is the cubic that has
 * their headings, so that a few points describe a bend as well as many. */
#ifndef CAMBER_PATH_H
#define CAMBER_PATH_H

#include <camber/geometry.h>
#include <camber/msg/motion.h>

CMB_BEGIN_DECLS

typedef struct {
    double lateral;   /* m, positive when the vehicle is left of the path */
    double heading;   /* rad, the vehicle's yaw less the path's */
    double curvature; /* 1/m, of the path there */
} cmb_path_error;

/* At the nearest point of the whole path; all zero for a path of fewer than two distinct points. */
cmb_path_error cmb_path_error_at(const cmb_path *path, cmb_pose pose);

/* Makes `path` the cubic spline through the points, at one speed, with its own points at most `spacing`
 * apart. Free path->points. False, and an empty path, with fewer than two distinct points. */
bool cmb_path_through(cmb_path *path, const cmb_point *points, size_t count, bool closed, double spacing,
                      double speed);

static inline cmb_pose cmb_waypoint_pose(cmb_waypoint point)
{
    cmb_pose pose = {point.x, point.y, point.yaw};
    return pose;
}

static inline cmb_point cmb_waypoint_place(cmb_waypoint point)
{
    return cmb_xy(point.x, point.y);
}

/* Keeps a vehicle's place on a path from tick to tick: it does not jump where the path crosses itself, and
 * passes a cusp only once the vehicle has stopped there. Start with zeros. */
typedef struct {
    size_t segment;     /* from this point to the next */
    double share;       /* of that segment; beyond 0 to 1 only at an end or a cusp */
    cmb_waypoint point; /* the path at the place */
    cmb_path_error error;
    cmb_point anchor; /* the segment's start, by which a new path is noticed */
    bool placed;
} cmb_tracker;

/* The path may be another at each call. False if it has fewer than two distinct points. */
bool cmb_tracker_update(cmb_tracker *tracker, const cmb_path *path, const cmb_ego *ego);

/* The path a distance further on. Beyond a cusp or the end, it goes on along its last arc. */
cmb_waypoint cmb_tracker_ahead(const cmb_tracker *tracker, const cmb_path *path, double distance);

/* The distance to the next cusp or the end, negative past it; `limit` if that is less. */
double cmb_tracker_to_stop(const cmb_tracker *tracker, const cmb_path *path, double limit);

/* A timed path at a time; before its start and after its end, that point. It needs a point. */
cmb_waypoint cmb_path_at_time(const cmb_path *path, double time);

CMB_END_DECLS

#endif
