/* Least squares over poses in the plane: Gauss-Newton (Grisetti, Kümmerle, Stachniss and Burgard 2010) on
 * SuiteSparse's AMD and LDL, with dynamic covariance scaling (Agarwal et al. 2013). */
#ifndef CAMBER_POSE_GRAPH_H
#define CAMBER_POSE_GRAPH_H

#include <camber/geometry.h>

CMB_BEGIN_DECLS

enum { CMB_WORLD = -1 }; /* as a constraint's `from`, it makes a prior */

/* Its error is the pose of `to`, seen from where `from` and the measurement put it. */
typedef struct {
    int32_t from, to;
    cmb_pose measured;     /* `to` in the frame of `from` */
    double information[6]; /* the upper triangle by rows: xx, xy, x yaw, yy, y yaw, yaw yaw */
    double tolerance;      /* Φ: the chi² above which it is scaled down; 0 for never */
} cmb_constraint;

typedef struct cmb_pose_solver cmb_pose_solver;

/* Zero it once. To start anew in the same memory, set both counts to 0. */
typedef struct {
    cmb_pose *poses;
    bool *fixed;
    size_t pose_count;
    cmb_constraint *constraints;
    size_t constraint_count;
    cmb_pose_solver *solver;
} cmb_pose_graph;

int32_t cmb_pose_graph_add(cmb_pose_graph *graph, cmb_pose pose, bool fixed);

/* Returns the constraint's place. */
size_t cmb_pose_graph_constrain(cmb_pose_graph *graph, cmb_constraint constraint);
void cmb_pose_graph_free(cmb_pose_graph *graph);

bool cmb_is_positive_definite(const double information[6]);

/* Unscaled. */
double cmb_constraint_chi2(const cmb_pose_graph *graph, const cmb_constraint *constraint);

/* s, from 0 to 1: the information counts s² times. */
double cmb_constraint_scale(const cmb_pose_graph *graph, const cmb_constraint *constraint);

typedef struct {
    bool solved; /* false if the system was singular; the poses are then those of the last step */
    bool converged;
    int iterations;
    size_t pieces;
} cmb_pose_solution;

/* Moves the poses until none moves by `precision`, in m or rad. A piece of the graph that has no fixed pose
 * and no prior keeps its first pose. */
cmb_pose_solution cmb_pose_graph_solve(cmb_pose_graph *graph, int most_iterations, double precision);

CMB_END_DECLS

#endif
