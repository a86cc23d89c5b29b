/* Graphs of poses in space, as scripts hand them over. */
#ifndef SPACE_H
#define SPACE_H

#include "edges.h"

#include <camber/msg/poses.h>

typedef struct {
    cmb_pose3 pose;
    bool fixed;
} vertex3;

CMB_TYPE(vertex3, "camber.graph_vertex3/1", "A pose in space to be found.",
         CMB_NESTED(vertex3, pose, cmb_pose3, "the first guess"), CMB_FIELD(vertex3, fixed, "", "it stays"));

typedef struct {
    uint32_t from, to;
    cmb_pose3 measured;
    double information[21], tolerance;
    const char *place;
} edge3;

CMB_TYPE(edge3, "camber.graph_edge3/1", "As camber.graph_edge/1, in space.", CMB_FIELD(edge3, from, "", ""),
         CMB_FIELD(edge3, to, "", ""), CMB_NESTED(edge3, measured, cmb_pose3, ""),
         CMB_FIXED(edge3, information, "",
                   "the upper triangle by rows, over x, y, z, qx, qy and qz, as in g2o"),
         CMB_FIELD(edge3, tolerance, "", ""), CMB_FIELD(edge3, place, "", ""));

typedef struct {
    vertex3 *vertices;
    size_t vertex_count;
    edge3 *edges;
    size_t edge_count;
    int32_t iterations;
} problem3;

CMB_TYPE(problem3, "camber.graph_problem3/1", "As camber.graph_problem/1, in space.",
         CMB_ARRAY_OF(problem3, vertices, vertex_count, vertex3, ""),
         CMB_ARRAY_OF(problem3, edges, edge_count, edge3, ""), CMB_FIELD(problem3, iterations, "", ""));

typedef struct {
    cmb_pose3 *poses;
    size_t pose_count;
    double *scales;
    size_t scale_count;
    double chi2;
    int32_t iterations, pieces;
    bool converged;
} solution3;

CMB_TYPE(solution3, "camber.graph_solution3/1", "As camber.graph_solution/1, in space.",
         CMB_ARRAY_OF(solution3, poses, pose_count, cmb_pose3, ""),
         CMB_ARRAY(solution3, scales, scale_count, "", ""), CMB_FIELD(solution3, chi2, "", ""),
         CMB_FIELD(solution3, iterations, "", ""), CMB_FIELD(solution3, pieces, "", ""),
         CMB_FIELD(solution3, converged, "", ""));

cmb_status solve_in_space(const void *argument, void *result, const cmb_host *host);

#endif
