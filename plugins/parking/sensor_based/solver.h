/* Least squares in two unknowns under linear inequalities, solved exactly: equation (23). */
#ifndef PARKING_SOLVER_H
#define PARKING_SOLVER_H

#include <camber/geometry.h>

/* As a residual, row . x - value. As a constraint, row . x <= value. */
typedef struct {
    cmb_point row;
    double value;
} linear;

typedef struct {
    cmb_point x;
    size_t binding; /* the last constraint that moved the solution; the count if none did */
} solution;

/* The residuals must determine x, and the origin must meet the constraints. */
solution solve_constrained(const linear *residuals, size_t residual_count, const linear *constraints,
                           size_t constraint_count);

#endif
