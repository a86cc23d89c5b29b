/* Least squares over poses in space, in the manner of <camber/pose_graph.h>. */
#ifndef CAMBER_POSE3_GRAPH_H
#define CAMBER_POSE3_GRAPH_H

#include <camber/pose3.h>
#include <camber/pose_graph.h>

CMB_BEGIN_DECLS

/* Its error is the pose of `to`, seen from where `from` and the measurement put it: the place, and twice the
 * quaternion's vector, which for small errors is the rotation in rad. */
typedef struct {
    int32_t from, to;
    cmb_pose3 measured;
    double lever[3];        /* the point of `to` that was measured, such as an antenna */
    double expected[6];     /* taken off the error, for a prior that was linearised away from its mean */
    double information[36]; /* by rows */
    double tolerance;       /* Φ: the chi² above which it is scaled down; 0 for never */
} cmb_constraint3;

/* Zero it once, and fill it with CMB_PUSH. To start anew in the same memory, set the counts to 0. */
typedef struct {
    cmb_pose3 *poses;
    size_t pose_count;
    int32_t *fixed; /* the poses that stay */
    size_t fixed_count;
    cmb_constraint3 *constraints;
    size_t constraint_count;
    cmb_pose_solver *solver;
} cmb_pose3_graph;

/* A constraint near the current poses. A pose moves by cmb_pose3_from_vector, in its own frame. */
typedef struct {
    double error[6], jacobians[2][36]; /* by `from` and by `to` */
    double chi2, scale;                /* unscaled; and s, by whose square the information counts */
} cmb_linearised3;

cmb_linearised3 cmb_constraint3_linearise(const cmb_pose3_graph *graph, const cmb_constraint3 *constraint);

/* Inverts a covariance or an information in place. False if it is not positive definite. */
bool cmb_invert_definite(double matrix[36]);

cmb_pose_solution cmb_pose3_graph_solve(cmb_pose3_graph *graph, int most_iterations, double precision);
void cmb_pose3_graph_free(cmb_pose3_graph *graph);

CMB_END_DECLS

#endif
