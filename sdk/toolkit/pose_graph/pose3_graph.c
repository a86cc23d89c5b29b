/* Each pose is two unknown blocks of the system: its place, and its rotation. */
#include "solver.h"

#include <camber/pose3_graph.h>

void cmb_pose3_graph_free(cmb_pose3_graph *graph)
{
    solver_free(graph->solver);
    free(graph->poses);
    free(graph->fixed);
    free(graph->constraints);
    *graph = (cmb_pose3_graph){0};
}

/* Gauss-Jordan; a positive definite matrix needs no exchange of rows, and has positive pivots. */
bool cmb_invert_definite(double matrix[36])
{
    for (int k = 0; k < 6; k++) {
        double pivot = matrix[7 * k];
        if (!(pivot > 0))
            return false;
        matrix[7 * k] = 1;
        for (int column = 0; column < 6; column++)
            matrix[6 * k + column] /= pivot;
        for (int row = 0; row < 6; row++) {
            if (row == k)
                continue;
            double factor = matrix[6 * row + k];
            matrix[6 * row + k] = 0;
            for (int column = 0; column < 6; column++)
                matrix[6 * row + column] -= factor * matrix[6 * k + column];
        }
    }
    return true;
}

/* One column of a Jacobian: how the error changes when the measured point moves by `shift` and turns by
 * `turn`, both given in its own frame. */
static void set_column(double jacobian[36], int column, cmb_pose3 error, cmb_pose3 shift, cmb_pose3 turn)
{
    const cmb_pose3 e = {0, 0, 0, error.qx, error.qy, error.qz, error.qw},
                    moved = cmb_pose3_compose(e, shift);
    const double values[6] = {moved.x,
                              moved.y,
                              moved.z,
                              e.qw * turn.x + e.qy * turn.z - e.qz * turn.y,
                              e.qw * turn.y + e.qz * turn.x - e.qx * turn.z,
                              e.qw * turn.z + e.qx * turn.y - e.qy * turn.x};
    for (int row = 0; row < 6; row++)
        jacobian[6 * row + column] = values[row];
}

/* The error's derivatives by the motion of a frame in which the measured point has the pose `point`. */
static void differentiate(double jacobian[36], cmb_pose3 error, cmb_pose3 point, double sign)
{
    const cmb_pose3 none = {.qw = 1}, axes = {0, 0, 0, point.qx, point.qy, point.qz, point.qw};
    for (int k = 0; k < 3; k++) {
        cmb_pose3 a = {sign * (k == 0), sign * (k == 1), sign * (k == 2), .qw = 1};
        cmb_pose3 swept = {a.y * point.z - a.z * point.y, a.z * point.x - a.x * point.z,
                           a.x * point.y - a.y * point.x, .qw = 1};
        cmb_pose3 along = cmb_pose3_relative(axes, a);
        set_column(jacobian, k, error, along, none);
        set_column(jacobian, 3 + k, error, cmb_pose3_relative(axes, swept), along);
    }
}

cmb_linearised3 cmb_constraint3_linearise(const cmb_pose3_graph *graph, const cmb_constraint3 *constraint)
{
    cmb_pose3 lever = {constraint->lever[0], constraint->lever[1], constraint->lever[2], .qw = 1};
    cmb_pose3 point = cmb_pose3_compose(graph->poses[constraint->to], lever);
    if (constraint->from != CMB_WORLD)
        point = cmb_pose3_relative(graph->poses[constraint->from], point);
    cmb_pose3 error = cmb_pose3_relative(constraint->measured, point);
    cmb_linearised3 near = {.error = {error.x, error.y, error.z, 2 * error.qx, 2 * error.qy, 2 * error.qz}};
    if (constraint->from != CMB_WORLD)
        differentiate(near.jacobians[0], error, point, -1);
    differentiate(near.jacobians[1], error, lever, 1);
    for (int i = 0; i < 6; i++)
        near.error[i] -= constraint->expected[i];
    for (int i = 0; i < 36; i++)
        near.chi2 += near.error[i / 6] * constraint->information[i] * near.error[i % 6];
    near.scale = scale_at(near.chi2, constraint->tolerance);
    return near;
}

/* The transpose of a, times b. */
static void transposed_product(const double a[36], const double b[36], double factor, double product[36])
{
    memset(product, 0, 36 * sizeof *product);
    for (int k = 0; k < 6; k++)
        for (int row = 0; row < 6; row++)
            for (int column = 0; column < 6; column++)
                product[6 * row + column] += factor * a[6 * k + row] * b[6 * k + column];
}

static void add_blocks(block_system *system, int row, int column, const double matrix[36])
{
    for (int down = 0; down < 2; down++) {
        for (int across = row == column ? down : 0; across < 2; across++) {
            double block[9];
            for (int i = 0; i < 9; i++)
                block[i] = matrix[6 * (3 * down + i / 3) + 3 * across + i % 3];
            cmb_system_add(system, (block_place){row + down, column + across}, block);
        }
    }
}

static void add_constraint(const cmb_pose3_graph *graph, const cmb_constraint3 *constraint)
{
    block_system *system = &graph->solver->system;
    cmb_linearised3 near = cmb_constraint3_linearise(graph, constraint);
    int ends[2] = {unknown_of(graph->solver, constraint->from), unknown_of(graph->solver, constraint->to)};
    for (int end = 0; end < 2 && ends[0] != ends[1]; end++) {
        if (ends[end] == HELD)
            continue;
        double weighted[36], product[36];
        transposed_product(constraint->information, near.jacobians[end], cmb_square(near.scale), weighted);
        for (int i = 0; i < 36; i++)
            system_vector(system, ends[end] + i % 6 / 3)[i % 3] -= weighted[i] * near.error[i / 6];
        for (int other = end; other < 2 && ends[other] != HELD; other++) {
            transposed_product(weighted, near.jacobians[other], 1, product);
            add_blocks(system, ends[end], ends[other], product);
        }
    }
}

static size_t find_pieces(const cmb_pose3_graph *graph)
{
    int *pieces = CMB_RESERVE(graph->solver->pieces, graph->pose_count);
    size_t count = graph->pose_count;
    for (size_t i = 0; i < graph->pose_count; i++)
        pieces[i] = (int)i;
    for (size_t i = 0; i < graph->constraint_count; i++)
        if (graph->solver->active[i])
            count -= join_pieces(pieces, graph->constraints[i].from, graph->constraints[i].to);
    return count;
}

/* Returns how many blocks are unknown. */
static int number_unknowns(const cmb_pose3_graph *graph)
{
    cmb_pose_solver *solver = graph->solver;
    int *unknowns = CMB_RESERVE(solver->unknowns, graph->pose_count), size = 0;
    find_pieces(graph);
    for (int i = 0; i < (int)graph->pose_count; i++)
        unknowns[i] = root_of(solver->pieces, i) == i ? HELD : 0;
    for (size_t i = 0; i < graph->fixed_count; i++)
        unknowns[root_of(solver->pieces, graph->fixed[i])] = 0;
    for (size_t i = 0; i < graph->constraint_count; i++)
        if (solver->active[i] && graph->constraints[i].from == CMB_WORLD)
            unknowns[root_of(solver->pieces, graph->constraints[i].to)] = 0;
    for (size_t i = 0; i < graph->fixed_count; i++)
        unknowns[graph->fixed[i]] = HELD;
    for (size_t i = 0; i < graph->pose_count; i++)
        unknowns[i] = unknowns[i] == HELD ? HELD : 2 * size++;
    return 2 * size;
}

static void shape_system(const cmb_pose3_graph *graph)
{
    cmb_pose_solver *solver = graph->solver;
    int size = number_unknowns(graph);
    size_t count = 0;
    for (int block = 0; block < size; block += 2)
        CMB_PUSH(solver->places, count, (block_place){block, block + 1});
    for (size_t i = 0; i < graph->constraint_count; i++) {
        int from = unknown_of(solver, graph->constraints[i].from),
            to = unknown_of(solver, graph->constraints[i].to);
        for (int k = 0; k < 4 && solver->active[i] && from != HELD && to != HELD; k++)
            CMB_PUSH(solver->places, count, (block_place){from + k / 2, to + k % 2});
    }
    cmb_system_shape(&solver->system, size, solver->places, count);
}

/* Returns the largest move. */
static double apply_step(cmb_pose3_graph *graph)
{
    double largest = 0;
    for (size_t i = 0; i < graph->pose_count; i++) {
        if (graph->solver->unknowns[i] == HELD)
            continue;
        double move[6];
        for (int k = 0; k < 6; k++) {
            move[k] = system_vector(&graph->solver->system, graph->solver->unknowns[i] + k / 3)[k % 3];
            largest = fmax(largest, fabs(move[k]));
        }
        graph->poses[i] = cmb_pose3_compose(graph->poses[i], cmb_pose3_from_vector(move));
    }
    return largest;
}

/* Returns whether the choice changed. */
static bool choose_active(const cmb_pose3_graph *graph)
{
    bool changed = false;
    for (size_t i = 0; i < graph->constraint_count; i++) {
        const cmb_constraint3 *link = &graph->constraints[i];
        bool active = link->tolerance <= 0 || cmb_constraint3_linearise(graph, link).scale >= FAINTEST_SCALE;
        changed |= active != graph->solver->active[i];
        graph->solver->active[i] = active;
    }
    return changed;
}

cmb_pose_solution cmb_pose3_graph_solve(cmb_pose3_graph *graph, int most_iterations, double precision)
{
    cmb_pose_solver *solver = graph->solver = graph->solver ? graph->solver : CMB_NEW(cmb_pose_solver, 1);
    memset(CMB_RESERVE(solver->active, graph->constraint_count), true, graph->constraint_count);
    cmb_pose_solution result = {.solved = true, .pieces = find_pieces(graph)};
    while (result.solved && !result.converged && result.iterations < most_iterations) {
        if (choose_active(graph) || result.iterations == 0)
            shape_system(graph);
        cmb_system_clear(&solver->system);
        for (size_t i = 0; i < graph->constraint_count; i++)
            if (solver->active[i])
                add_constraint(graph, &graph->constraints[i]);
        result.solved = cmb_system_solve(&solver->system);
        result.converged = result.solved && apply_step(graph) < precision;
        result.iterations++;
    }
    return result;
}
