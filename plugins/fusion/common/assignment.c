/* Beyond the real columns, each row has one of its own that stands for staying unassigned. */
#include "assignment.h"

#include <camber/memory.h>
#include <math.h>

void assignment_resize(assignment *self, size_t rows, size_t columns)
{
    self->rows = rows;
    self->columns = columns;
    CMB_RESERVE(self->costs, rows * columns);
    CMB_RESERVE(self->column_of, rows);
    CMB_RESERVE(self->row_potentials, rows);
    CMB_RESERVE(self->work, columns + rows);
}

static double cost_of(const assignment *self, size_t row, size_t column)
{
    if (column >= self->columns)
        return column - self->columns == row ? 0 : INFINITY;
    float cost = self->costs[row * self->columns + column];
    return cost < 0 ? cost : INFINITY;
}

/* Dijkstra's search from a new row, over reduced costs. Returns the free column that it reaches first. */
static size_t search(assignment *self, size_t row, size_t count)
{
    assignment_column *work = self->work;
    for (size_t column = 0; column < count; column++) {
        work[column].distance = INFINITY;
        work[column].is_settled = false;
    }
    size_t reached = UNASSIGNED;
    while (row != UNASSIGNED) {
        double so_far = (reached == UNASSIGNED ? 0 : work[reached].distance) - self->row_potentials[row];
        size_t nearest = UNASSIGNED;
        for (size_t column = 0; column < count; column++) {
            assignment_column *at = &work[column];
            if (at->is_settled)
                continue;
            double distance = so_far + cost_of(self, row, column) - at->potential;
            if (distance < at->distance) {
                at->distance = distance;
                at->previous = reached;
            }
            if (nearest == UNASSIGNED || at->distance < work[nearest].distance)
                nearest = column;
        }
        reached = nearest;
        work[reached].is_settled = true;
        row = work[reached].row;
    }
    return reached;
}

static void add_row(assignment *self, size_t row)
{
    assignment_column *work = self->work;
    size_t count = self->columns + row + 1;
    self->row_potentials[row] = 0;
    size_t end = search(self, row, count);
    double length = self->row_potentials[row] = work[end].distance;
    for (assignment_column *at = work; at < work + count; at++)
        if (at->is_settled && at->row != UNASSIGNED) {
            at->potential -= length - at->distance;
            self->row_potentials[at->row] += length - at->distance;
        }
    for (size_t column = end; column != UNASSIGNED; column = work[column].previous) {
        size_t previous = work[column].previous;
        work[column].row = previous == UNASSIGNED ? row : work[previous].row;
        self->column_of[work[column].row] = column < self->columns ? column : UNASSIGNED;
    }
}

void assignment_solve(assignment *self)
{
    for (size_t column = 0; column < self->columns + self->rows; column++)
        self->work[column] = (assignment_column){.row = UNASSIGNED};
    for (size_t row = 0; row < self->rows; row++)
        add_row(self, row);
}

void assignment_free(assignment *self)
{
    free(self->costs);
    free(self->column_of);
    free(self->row_potentials);
    free(self->work);
}
