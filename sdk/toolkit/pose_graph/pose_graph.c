#include "solver.h"

int32_t cmb_pose_graph_add(cmb_pose_graph *graph, cmb_pose pose, bool fixed)
{
    CMB_RESERVE(graph->fixed, graph->pose_count + 1)[graph->pose_count] = fixed;
    CMB_PUSH(graph->poses, graph->pose_count, pose);
    return (int32_t)graph->pose_count - 1;
}

size_t cmb_pose_graph_constrain(cmb_pose_graph *graph, cmb_constraint constraint)
{
    CMB_PUSH(graph->constraints, graph->constraint_count, constraint);
    return graph->constraint_count - 1;
}

void cmb_pose_graph_free(cmb_pose_graph *graph)
{
    solver_free(graph->solver);
    free(graph->poses);
    free(graph->fixed);
    free(graph->constraints);
    *graph = (cmb_pose_graph){0};
}

/* Whether the pivots of its Cholesky factor are all positive. */
bool cmb_is_positive_definite(const double information[6])
{
    const double *m = information;
    if (!(m[0] > 0))
        return false;
    double second = m[3] - m[1] * m[1] / m[0], shared = m[4] - m[1] * m[2] / m[0];
    return second > 0 && m[5] - m[2] * m[2] / m[0] - shared * shared / second > 0;
}

/* A constraint near the current poses: its error, and that error's derivatives by `from` and by `to`. */
typedef struct {
    double error[3], jacobians[2][9], information[9], chi2;
} linearised;

static linearised linearise(const cmb_pose_graph *graph, const cmb_constraint *constraint)
{
    cmb_pose from = constraint->from == CMB_WORLD ? (cmb_pose){0} : graph->poses[constraint->from];
    cmb_pose to = graph->poses[constraint->to], measured = constraint->measured;
    cmb_frame both = cmb_frame_of((cmb_pose){from.x, from.y, from.yaw + measured.yaw});
    cmb_point seen = cmb_to_local(both, cmb_place(to));
    cmb_point expected = cmb_to_local(cmb_frame_of((cmb_pose){0, 0, measured.yaw}), cmb_place(measured));
    const double c = both.forward.x, s = both.forward.y, *m = constraint->information;
    linearised near = {
        .error = {seen.x - expected.x, seen.y - expected.y, cmb_wrap(to.yaw - from.yaw - measured.yaw)},
        .jacobians = {{-c, -s, seen.y, s, -c, -seen.x, 0, 0, -1}, {c, s, 0, -s, c, 0, 0, 0, 1}},
        .information = {m[0], m[1], m[2], m[1], m[3], m[4], m[2], m[4], m[5]}};
    for (int i = 0; i < 9; i++)
        near.chi2 += near.error[i / 3] * near.information[i] * near.error[i % 3];
    return near;
}

double cmb_constraint_chi2(const cmb_pose_graph *graph, const cmb_constraint *constraint)
{
    return linearise(graph, constraint).chi2;
}

double cmb_constraint_scale(const cmb_pose_graph *graph, const cmb_constraint *constraint)
{
    return scale_at(cmb_constraint_chi2(graph, constraint), constraint->tolerance);
}

/* The transpose of a, times b. */
static void transposed_product(const double a[9], const double b[9], double factor, double product[9])
{
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            product[3 * row + column] =
                factor * (a[row] * b[column] + a[3 + row] * b[3 + column] + a[6 + row] * b[6 + column]);
}

static void add_constraint(const cmb_pose_graph *graph, const cmb_constraint *constraint)
{
    block_system *system = &graph->solver->system;
    linearised near = linearise(graph, constraint);
    double weight = cmb_square(scale_at(near.chi2, constraint->tolerance));
    int ends[2] = {unknown_of(graph->solver, constraint->from), unknown_of(graph->solver, constraint->to)};
    for (int end = 0; end < 2 && ends[0] != ends[1]; end++) {
        if (ends[end] == HELD)
            continue;
        double weighted[9], block[9], *right = system_vector(system, ends[end]);
        transposed_product(near.information, near.jacobians[end], weight, weighted);
        for (int i = 0; i < 9; i++)
            right[i % 3] -= weighted[i] * near.error[i / 3];
        for (int other = end; other < 2 && ends[other] != HELD; other++) {
            transposed_product(weighted, near.jacobians[other], 1, block);
            cmb_system_add(system, (block_place){ends[end], ends[other]}, block);
        }
    }
}

/* Each piece's root is its first pose. Returns how many there are. */
static size_t find_pieces(const cmb_pose_graph *graph)
{
    int *pieces = CMB_RESERVE(graph->solver->pieces, graph->pose_count);
    size_t count = graph->pose_count;
    for (size_t i = 0; i < graph->pose_count; i++)
        pieces[i] = (int)i;
    for (const cmb_constraint *at = graph->constraints; at < graph->constraints + graph->constraint_count;
         at++)
        if (graph->solver->active[at - graph->constraints])
            count -= join_pieces(pieces, at->from, at->to);
    return count;
}

static void shape_system(const cmb_pose_graph *graph)
{
    cmb_pose_solver *solver = graph->solver;
    int *unknowns = CMB_RESERVE(solver->unknowns, graph->pose_count), size = 0;
    for (int i = 0; i < (int)graph->pose_count; i++)
        unknowns[i] = root_of(solver->pieces, i) == i ? HELD : 0;
    for (size_t i = 0; i < graph->pose_count; i++)
        if (graph->fixed[i])
            unknowns[root_of(solver->pieces, (int)i)] = 0;
    for (size_t i = 0; i < graph->constraint_count; i++)
        if (solver->active[i] && graph->constraints[i].from == CMB_WORLD)
            unknowns[root_of(solver->pieces, graph->constraints[i].to)] = 0;
    for (size_t i = 0; i < graph->pose_count; i++)
        unknowns[i] = unknowns[i] == HELD || graph->fixed[i] ? HELD : size++;

    size_t count = 0;
    for (size_t i = 0; i < graph->constraint_count; i++) {
        block_place place = {unknown_of(solver, graph->constraints[i].from),
                             unknown_of(solver, graph->constraints[i].to)};
        if (solver->active[i] && place.row != HELD && place.column != HELD)
            CMB_PUSH(solver->places, count, place);
    }
    cmb_system_shape(&solver->system, size, solver->places, count);
}

/* Returns the largest move. */
static double apply_step(cmb_pose_graph *graph)
{
    double largest = 0;
    for (size_t i = 0; i < graph->pose_count; i++) {
        if (graph->solver->unknowns[i] == HELD)
            continue;
        const double *move = system_vector(&graph->solver->system, graph->solver->unknowns[i]);
        cmb_pose *pose = &graph->poses[i];
        *pose = (cmb_pose){pose->x + move[0], pose->y + move[1], cmb_wrap(pose->yaw + move[2])};
        largest = fmax(fmax(largest, fabs(move[0])), fmax(fabs(move[1]), fabs(move[2])));
    }
    return largest;
}

/* Returns whether the choice changed. */
static bool choose_active(const cmb_pose_graph *graph)
{
    bool changed = false;
    for (size_t i = 0; i < graph->constraint_count; i++) {
        const cmb_constraint *constraint = &graph->constraints[i];
        bool active = constraint->tolerance <= 0 || cmb_constraint_scale(graph, constraint) >= FAINTEST_SCALE;
        changed |= active != graph->solver->active[i];
        graph->solver->active[i] = active;
    }
    return changed;
}

cmb_pose_solution cmb_pose_graph_solve(cmb_pose_graph *graph, int most_iterations, double precision)
{
    graph->solver = graph->solver ? graph->solver : CMB_NEW(cmb_pose_solver, 1);
    memset(CMB_RESERVE(graph->solver->active, graph->constraint_count), true, graph->constraint_count);
    cmb_pose_solution result = {.solved = true, .pieces = find_pieces(graph)};
    for (; result.solved && !result.converged && result.iterations < most_iterations; result.iterations++) {
        if (choose_active(graph) || result.iterations == 0) {
            find_pieces(graph);
            shape_system(graph);
        }
        cmb_system_clear(&graph->solver->system);
        for (size_t i = 0; i < graph->constraint_count; i++)
            if (graph->solver->active[i])
                add_constraint(graph, &graph->constraints[i]);
        result.solved = cmb_system_solve(&graph->solver->system);
        result.converged = result.solved && apply_step(graph) < precision;
    }
    return result;
}
