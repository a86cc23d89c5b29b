/* The assignment of least cost where few pairs are possible. Each group of rows and columns that possible
 * pairs connect is solved on its own, so a larger crowd costs in proportion. */
#ifndef PEOPLE_PAIRING_H
#define PEOPLE_PAIRING_H

#include "../common/assignment.h"

typedef struct {
    size_t row, column;
    float cost; /* negative */
    size_t group;
} possible_pair;

/* Start it zeroed. */
typedef struct {
    possible_pair *pairs;
    size_t count;
    size_t *column_of;        /* the result, for each row; perhaps UNASSIGNED */
    size_t *leaders, *places; /* of each row, and then of each column */
    assignment group;
} pairing;

/* Takes the pairs that were added, and empties their list. */
void pairing_solve(pairing *self, size_t rows, size_t columns);
void pairing_free(pairing *self);

#endif
