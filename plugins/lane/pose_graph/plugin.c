#include "space.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/pose_graph.h>

typedef struct {
    cmb_pose pose;
    bool fixed;
} vertex;

CMB_TYPE(vertex, "camber.graph_vertex/1", "A pose to be found.",
         CMB_NESTED(vertex, pose, cmb_pose, "the first guess"),
         CMB_FIELD(vertex, fixed, "", "it stays where it is"));

typedef struct {
    uint32_t from, to;
    cmb_pose measured;
    double information[6], tolerance;
    const char *place;
} edge;

CMB_TYPE(edge, "camber.graph_edge/1", "A measurement of one vertex from another.",
         CMB_FIELD(edge, from, "", "a vertex, from 1; 0 is the world's origin"),
         CMB_FIELD(edge, to, "", "a vertex, from 1"),
         CMB_NESTED(edge, measured, cmb_pose, "`to` in the frame of `from`"),
         CMB_FIXED(edge, information, "", "the upper triangle, by rows"),
         CMB_FIELD(edge, tolerance, "", "the chi² above which it is scaled down; 0 for never"),
         CMB_FIELD(edge, place, "", "how an error names it"));

typedef struct {
    vertex *vertices;
    size_t vertex_count;
    edge *edges;
    size_t edge_count;
    int32_t iterations;
} problem;

CMB_TYPE(problem, "camber.graph_problem/1", "A pose graph.",
         CMB_ARRAY_OF(problem, vertices, vertex_count, vertex, ""),
         CMB_ARRAY_OF(problem, edges, edge_count, edge, ""),
         CMB_FIELD(problem, iterations, "", "at most; 0 for 100"));

typedef struct {
    cmb_pose *poses;
    size_t pose_count;
    double *scales;
    size_t scale_count;
    double first_chi2, chi2;
    int32_t iterations, pieces;
    bool converged;
} solution;

CMB_TYPE(solution, "camber.graph_solution/1", "The poses that fit a graph best.",
         CMB_ARRAY_OF(solution, poses, pose_count, cmb_pose, "of the vertices"),
         CMB_ARRAY(solution, scales, scale_count, "",
                   "of the edges: 1 for one that holds, near 0 for an outlier"),
         CMB_FIELD(solution, first_chi2, "", "of the first guess, scaled"),
         CMB_FIELD(solution, chi2, "", "of these poses, scaled"), CMB_FIELD(solution, iterations, "", ""),
         CMB_FIELD(solution, pieces, "", "that no edge joins"), CMB_FIELD(solution, converged, "", ""));

static cmb_status take_edge(cmb_pose_graph *graph, const edge *given, size_t number, const cmb_host *host)
{
    const char *fault =
        edge_fault(given->from, given->to, graph->pose_count, cmb_is_positive_definite(given->information));
    if (fault)
        return refuse_edge(fault, given->place, number, host);
    cmb_constraint constraint = {(int32_t)given->from - 1, (int32_t)given->to - 1, given->measured,
                                 .tolerance = given->tolerance};
    memcpy(constraint.information, given->information, sizeof given->information);
    cmb_pose_graph_constrain(graph, constraint);
    return CMB_OK;
}

static double weigh_edges(const cmb_pose_graph *graph, double *scales)
{
    double chi2 = 0;
    for (size_t i = 0; i < graph->constraint_count; i++) {
        scales[i] = cmb_constraint_scale(graph, &graph->constraints[i]);
        chi2 += cmb_square(scales[i]) * cmb_constraint_chi2(graph, &graph->constraints[i]);
    }
    return chi2;
}

static cmb_status optimise(cmb_pose_graph *graph, int iterations, solution *answer, const cmb_host *host)
{
    answer->scales = CMB_NEW(double, answer->scale_count = graph->constraint_count);
    answer->first_chi2 = weigh_edges(graph, answer->scales);
    cmb_pose_solution found = cmb_pose_graph_solve(graph, iterations, PRECISION);
    if (!found.solved)
        return cmb_fail(host, "the normal equations are singular in iteration %d", found.iterations);
    answer->chi2 = weigh_edges(graph, answer->scales);
    answer->iterations = found.iterations;
    answer->pieces = (int32_t)found.pieces;
    answer->converged = found.converged;
    for (size_t i = 0; i < graph->pose_count; i++)
        CMB_PUSH(answer->poses, answer->pose_count, graph->poses[i]);
    return CMB_OK;
}

static cmb_status solve(const void *argument, void *result, const cmb_host *host)
{
    const problem *given = argument;
    cmb_pose_graph graph = {0};
    for (size_t i = 0; i < given->vertex_count; i++)
        cmb_pose_graph_add(&graph, given->vertices[i].pose, given->vertices[i].fixed);
    cmb_status status = CMB_OK;
    for (size_t i = 0; i < given->edge_count && status == CMB_OK; i++)
        status = take_edge(&graph, &given->edges[i], i + 1, host);
    if (status == CMB_OK)
        status = optimise(&graph, given->iterations > 0 ? given->iterations : USUAL_ITERATIONS, result, host);
    cmb_pose_graph_free(&graph);
    return status;
}

CMB_PLUGIN(char, "lane.pose_graph",
           "The solver behind lane.graph, as a function for scripts. It is no use as a node.",
           CMB_FUNCTIONS(CMB_FUNCTION("solve", solve, problem, solution,
                                      "Least squares over a graph of poses in the plane."),
                         CMB_FUNCTION("solve3", solve_in_space, problem3, solution3, "The same in space.")));
