#include "marginal.h"

#include <string.h>

enum { UNKNOWNS = 12, RIGHT_SIDE = UNKNOWNS };

static void add_equations(double system[UNKNOWNS][UNKNOWNS + 1], const cmb_pose3_graph *pair,
                          const cmb_constraint3 *factor)
{
    cmb_linearised3 near = cmb_constraint3_linearise(pair, factor);
    double rows[6][UNKNOWNS + 1] = {0};
    for (int i = 0; i < 36; i++) {
        if (factor->from != CMB_WORLD)
            rows[i / 6][6 * factor->from + i % 6] = near.jacobians[0][i];
        rows[i / 6][6 * factor->to + i % 6] = near.jacobians[1][i];
        rows[i / 6][RIGHT_SIDE] = -near.error[i / 6];
    }
    for (int i = 0; i < 36; i++) {
        double weight = cmb_square(near.scale) * factor->information[i];
        for (int row = 0; row < UNKNOWNS; row++)
            for (int column = 0; column <= RIGHT_SIDE; column++)
                system[row][column] += rows[i / 6][row] * weight * rows[i % 6][column];
    }
}

bool marginalise_first(const cmb_pose3_graph *pair, cmb_constraint3 *prior)
{
    double system[UNKNOWNS][UNKNOWNS + 1] = {0}, covariance[36];
    for (size_t i = 0; i < pair->constraint_count; i++)
        add_equations(system, pair, &pair->constraints[i]);
    for (int k = 0; k < 6; k++)
        for (int row = k + 1; row < UNKNOWNS; row++)
            for (int column = k + 1; column <= RIGHT_SIDE; column++)
                system[row][column] -= system[row][k] / system[k][k] * system[k][column];

    *prior = (cmb_constraint3){.from = CMB_WORLD, .measured = pair->poses[1]};
    for (int i = 0; i < 36; i++)
        prior->information[i] = (system[6 + i / 6][6 + i % 6] + system[6 + i % 6][6 + i / 6]) / 2;
    if (!cmb_invert_definite(memcpy(covariance, prior->information, sizeof covariance)))
        return false;
    for (int i = 0; i < 36; i++)
        prior->expected[i / 6] += covariance[i] * system[6 + i % 6][RIGHT_SIDE];
    return true;
}
