/* A sparse, symmetric, positive definite system of 3 × 3 blocks. */
#ifndef BLOCK_SYSTEM_H
#define BLOCK_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int row, column;
} block_place;

/* Zero it once; its memory serves every system. */
typedef struct {
    int size;                       /* in blocks */
    int *rank;                      /* of each unknown block, in the order of elimination */
    int *block_starts, *block_rows; /* the upper triangle's pattern in that order, by columns */
    int *starts, *rows;             /* the same in numbers */
    double *values, *right;         /* after solving, `right` is the solution */
    int *factor_starts, *factor_rows, *parents, *counts, *flags, *pattern;
    double *factor, *diagonal, *work;
} block_system;

/* Sets which blocks off the diagonal are not zero. It reorders the places. */
void cmb_system_shape(block_system *self, int size, block_place *places, size_t count);
void cmb_system_clear(block_system *self);

/* Adds a block, and by symmetry its transpose. */
void cmb_system_add(block_system *self, block_place place, const double block[9]);

/* An unknown block's three numbers of the right side, or of the solution. */
static inline double *system_vector(const block_system *self, int unknown)
{
    return self->right + 3 * self->rank[unknown];
}

bool cmb_system_solve(block_system *self);
void cmb_system_free(block_system *self);

#endif
