#include "plugins/parking/sensor_based/solver.h"
#include "tests/support/test.h"
#include <camber/random.h>
#include <nlopt.h>

enum { RESIDUALS = 3, CONSTRAINTS = 10 };

static double excess(unsigned size, const double *x, double *gradient, void *data)
{
    (void)size;
    const linear *line = data;
    if (gradient) {
        gradient[0] = line->row.x;
        gradient[1] = line->row.y;
    }
    return cmb_dot(line->row, cmb_xy(x[0], x[1])) - line->value;
}

static double cost(unsigned size, const double *x, double *gradient, void *data)
{
    linear *residuals = data;
    cmb_point slope = {0, 0};
    double sum = 0;
    for (int i = 0; i < RESIDUALS; i++) {
        double residual = excess(size, x, NULL, &residuals[i]);
        sum += residual * residual;
        slope = cmb_add(slope, cmb_scale(residuals[i].row, 2 * residual));
    }
    if (gradient) {
        gradient[0] = slope.x;
        gradient[1] = slope.y;
    }
    return sum;
}

TEST(the_exact_solver_agrees_with_slsqp)
{
    cmb_random random = {1};
    int constrained = 0;
    for (int trial = 0; trial < 500; trial++) {
        linear lines[RESIDUALS + CONSTRAINTS];
        nlopt_opt peer = nlopt_create(NLOPT_LD_SLSQP, 2);
        for (int i = 0; i < RESIDUALS + CONSTRAINTS; i++) {
            lines[i].row = cmb_direction(cmb_random_uniform(&random, -CMB_PI, CMB_PI));
            lines[i].value = cmb_random_uniform(&random, 0, 2);
            if (i >= RESIDUALS)
                nlopt_add_inequality_constraint(peer, excess, &lines[i], 1e-9);
        }
        double x[2] = {0, 0}, least;
        nlopt_set_min_objective(peer, cost, lines);
        nlopt_set_xtol_abs1(peer, 1e-10);
        nlopt_set_maxeval(peer, 200);
        nlopt_optimize(peer, x, &least);
        nlopt_destroy(peer);
        solution ours = solve_constrained(lines, RESIDUALS, lines + RESIDUALS, CONSTRAINTS);
        EXPECT_NEAR(ours.x.x, x[0], 1e-5);
        EXPECT_NEAR(ours.x.y, x[1], 1e-5);
        constrained += ours.binding < CONSTRAINTS;
    }
    EXPECT(constrained > 300);
}
