#include "space.h"

#include <camber/memory.h>
#include <camber/pose3_graph.h>

static cmb_status take_edge(cmb_pose3_graph *graph, const edge3 *given, size_t number, const cmb_host *host)
{
    cmb_constraint3 constraint = {(int32_t)given->from - 1, (int32_t)given->to - 1, given->measured,
                                  .tolerance = given->tolerance};
    /* g2o's error has the quaternion's vector, which is half the solver's. */
    const double *next = given->information;
    for (int row = 0; row < 6; row++)
        for (int column = row; column < 6; column++)
            constraint.information[6 * row + column] = constraint.information[6 * column + row] =
                *next++ * (row < 3 ? 1 : 0.5) * (column < 3 ? 1 : 0.5);
    CMB_PUSH(graph->constraints, graph->constraint_count, constraint);
    const char *fault =
        edge_fault(given->from, given->to, graph->pose_count, cmb_invert_definite(constraint.information));
    return fault ? refuse_edge(fault, given->place, number, host) : CMB_OK;
}

static cmb_status optimise(cmb_pose3_graph *graph, int iterations, solution3 *answer, const cmb_host *host)
{
    cmb_pose_solution found = cmb_pose3_graph_solve(graph, iterations, PRECISION);
    if (!found.solved)
        return cmb_fail(host, "the normal equations are singular in iteration %d", found.iterations);
    *answer = (solution3){
        .iterations = found.iterations, .pieces = (int32_t)found.pieces, .converged = found.converged};
    for (size_t i = 0; i < graph->constraint_count; i++) {
        cmb_linearised3 near = cmb_constraint3_linearise(graph, &graph->constraints[i]);
        answer->chi2 += cmb_square(near.scale) * near.chi2;
        CMB_PUSH(answer->scales, answer->scale_count, near.scale);
    }
    for (size_t i = 0; i < graph->pose_count; i++)
        CMB_PUSH(answer->poses, answer->pose_count, graph->poses[i]);
    return CMB_OK;
}

cmb_status solve_in_space(const void *argument, void *result, const cmb_host *host)
{
    const problem3 *given = argument;
    cmb_pose3_graph graph = {0};
    for (size_t i = 0; i < given->vertex_count; i++) {
        CMB_PUSH(graph.poses, graph.pose_count, given->vertices[i].pose);
        if (given->vertices[i].fixed)
            CMB_PUSH(graph.fixed, graph.fixed_count, (int32_t)i);
    }
    cmb_status status = CMB_OK;
    for (size_t i = 0; i < given->edge_count && status == CMB_OK; i++)
        status = take_edge(&graph, &given->edges[i], i + 1, host);
    if (status == CMB_OK)
        status = optimise(&graph, given->iterations > 0 ? given->iterations : USUAL_ITERATIONS, result, host);
    cmb_pose3_graph_free(&graph);
    return status;
}
