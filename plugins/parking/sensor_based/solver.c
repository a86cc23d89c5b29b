/* Seidel's (1991) incremental method: if a constraint cuts off the best point so far, the new best lies on
 * its line, where the earlier constraints leave an interval. */
#include "solver.h"

/* The cost is x'Hx/2 - pull.x. */
typedef struct {
    cmb_point rows[2], pull;
} quadratic;

static cmb_point times(const quadratic *cost, cmb_point x)
{
    return cmb_xy(cmb_dot(cost->rows[0], x), cmb_dot(cost->rows[1], x));
}

static cmb_point best_on_line(const quadratic *cost, const linear *constraints, size_t index)
{
    cmb_point normal = constraints[index].row, along = {-normal.y, normal.x};
    cmb_point foot = cmb_scale(normal, constraints[index].value / cmb_dot(normal, normal));
    double low = -INFINITY, high = INFINITY;
    for (size_t i = 0; i < index; i++) {
        double slope = cmb_dot(constraints[i].row, along),
               room = constraints[i].value - cmb_dot(constraints[i].row, foot);
        if (slope > 1e-12)
            high = fmin(high, room / slope);
        else if (slope < -1e-12)
            low = fmax(low, room / slope);
    }
    double free_best =
        cmb_dot(along, cmb_sub(cost->pull, times(cost, foot))) / cmb_dot(along, times(cost, along));
    return cmb_add(foot, cmb_scale(along, cmb_clamp(free_best, low, high)));
}

solution solve_constrained(const linear *residuals, size_t residual_count, const linear *constraints,
                           size_t constraint_count)
{
    quadratic cost = {0};
    for (const linear *residual = residuals; residual < residuals + residual_count; residual++) {
        cost.rows[0] = cmb_add(cost.rows[0], cmb_scale(residual->row, residual->row.x));
        cost.rows[1] = cmb_add(cost.rows[1], cmb_scale(residual->row, residual->row.y));
        cost.pull = cmb_add(cost.pull, cmb_scale(residual->row, residual->value));
    }
    cmb_point unconstrained = {cmb_cross(cost.pull, cost.rows[1]), cmb_cross(cost.rows[0], cost.pull)};
    solution best = {cmb_scale(unconstrained, 1 / cmb_cross(cost.rows[0], cost.rows[1])), constraint_count};
    for (size_t i = 0; i < constraint_count; i++)
        if (cmb_dot(constraints[i].row, best.x) > constraints[i].value + 1e-12)
            best = (solution){best_on_line(&cost, constraints, i), i};
    return best;
}
