/* The points of the map, and what a frame sees of them. */
#ifndef VISUAL_LANDMARKS_H
#define VISUAL_LANDMARKS_H

#include <camber/lens.h>

typedef struct {
    int64_t id;
    cmb_sightline line; /* in the vehicle's frame */
} observation;

typedef struct {
    cmb_pose3 pose;
    double time;
    observation *seen; /* in order of id */
    size_t count;
} frame;

typedef struct {
    int64_t id;
    cmb_far_point point;
    double since; /* s: what was seen of it earlier does not count */
    bool has_depth;
    int agreements;      /* frames in a row that found it in its place; negative after one that did not */
    size_t first, count; /* its observations in the newest frame */
} landmark;

enum { POSE_SIZE = 6 };

/* One observation's error in pixels, and its slopes. */
typedef struct {
    double errors[2], by_pose[2][POSE_SIZE];
    cmb_vector by_direction[2];
} residual;

/* A point of the world in the vehicle's frame. */
static inline cmb_far_point point_within(const cmb_rigid *vehicle, const cmb_far_point *point)
{
    return (cmb_far_point){cmb_turned_back(vehicle, cmb_plus(point->anchor, -1, vehicle->origin)),
                           cmb_turned_back(vehicle, point->ray), point->nearness};
}

/* The pose's step is a shift and a turn in the vehicle's own frame. False behind the camera. */
static inline bool linearise(const cmb_sightline *line, const cmb_far_point *local, residual *result)
{
    cmb_vector direction = cmb_far_point_from(local, line->origin);
    cmb_vector lever = cmb_far_point_from(local, (cmb_vector){0});
    double along = cmb_dot3(line->ray, direction);
    if (!(along > 0))
        return false;
    for (int k = 0; k < 2; k++) {
        double error = result->errors[k] = cmb_dot3(line->across[k], direction) / along,
               *row = result->by_pose[k];
        cmb_vector slope = result->by_direction[k] =
            cmb_times(1 / along, cmb_plus(line->across[k], -error, line->ray));
        cmb_vector shift = cmb_times(-local->nearness, slope), turn = cmb_cross3(slope, lever);
        row[0] = shift.x, row[1] = shift.y, row[2] = shift.z;
        row[3] = turn.x, row[4] = turn.y, row[5] = turn.z;
    }
    return true;
}

/* Cauchy's weight. */
static inline double weight_of(const residual *it, double noise)
{
    return 1 / (1 + (cmb_square(it->errors[0]) + cmb_square(it->errors[1])) / cmb_square(noise));
}

/* Adds it to the normal equations of a pose, whose block has rows of `stride` numbers. */
static inline void add_to_pose(const residual *it, double weight, double *block, size_t stride, double *pull)
{
    for (size_t i = 0; i < POSE_SIZE; i++) {
        double first = weight * it->by_pose[0][i], second = weight * it->by_pose[1][i];
        pull[i] -= first * it->errors[0] + second * it->errors[1];
        for (size_t j = 0; j < POSE_SIZE; j++)
            block[i * stride + j] += first * it->by_pose[0][j] + second * it->by_pose[1][j];
    }
}

#endif
