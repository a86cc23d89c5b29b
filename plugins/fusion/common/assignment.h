/* The assignment of least total cost, by shortest augmenting paths (Kuhn 1955; Jonker and Volgenant 1987). */
#ifndef ASSIGNMENT_H
#define ASSIGNMENT_H

#include <stdbool.h>
#include <stddef.h>

#define UNASSIGNED ((size_t)-1)

typedef struct {
    double potential, distance;
    size_t row, previous;
    bool is_settled;
} assignment_column;

/* Start it zeroed. */
typedef struct {
    size_t rows, columns;
    float *costs;      /* row by row; a pair is allowed if its cost is negative */
    size_t *column_of; /* the result, for each row; one that stays UNASSIGNED costs nothing */
    double *row_potentials;
    assignment_column *work;
} assignment;

/* Makes room for the costs, which the caller then sets. */
void assignment_resize(assignment *self, size_t rows, size_t columns);
void assignment_solve(assignment *self);
void assignment_free(assignment *self);

#endif
