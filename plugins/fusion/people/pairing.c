#include "pairing.h"

#include <camber/memory.h>

static size_t leader_of(size_t *leaders, size_t member)
{
    while (leaders[member] != member)
        member = leaders[member] = leaders[leaders[member]];
    return member;
}

static int order(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int by_group(const void *first, const void *second)
{
    const possible_pair *a = first, *b = second;
    return a->group != b->group ? order(a->group, b->group)
           : a->row != b->row   ? order(a->row, b->row)
                                : order(a->column, b->column);
}

static void solve_group(pairing *self, const possible_pair *first, const possible_pair *end, size_t all_rows)
{
    size_t *row_place = self->places, *column_place = self->places + all_rows, rows = 0, columns = 0;
    for (const possible_pair *it = first; it < end; it++) {
        if (row_place[it->row] == UNASSIGNED)
            row_place[it->row] = rows++;
        if (column_place[it->column] == UNASSIGNED)
            column_place[it->column] = columns++;
    }
    assignment_resize(&self->group, rows, columns);
    memset(self->group.costs, 0, rows * columns * sizeof *self->group.costs);
    for (const possible_pair *it = first; it < end; it++)
        self->group.costs[row_place[it->row] * columns + column_place[it->column]] = it->cost;
    assignment_solve(&self->group);
    for (const possible_pair *it = first; it < end; it++)
        if (self->group.column_of[row_place[it->row]] == column_place[it->column])
            self->column_of[it->row] = it->column;
}

void pairing_solve(pairing *self, size_t rows, size_t columns)
{
    size_t *leaders = CMB_RESERVE(self->leaders, rows + columns);
    CMB_RESERVE(self->places, rows + columns);
    CMB_RESERVE(self->column_of, rows + columns);
    for (size_t i = 0; i < rows + columns; i++) {
        leaders[i] = i;
        self->places[i] = self->column_of[i] = UNASSIGNED;
    }
    if (!self->count)
        return;
    possible_pair *pairs = self->pairs, *end = pairs + self->count;
    for (const possible_pair *it = pairs; it < end; it++) {
        size_t leader = leader_of(leaders, it->row);
        leaders[leader_of(leaders, rows + it->column)] = leader;
    }
    for (possible_pair *it = pairs; it < end; it++)
        it->group = leader_of(leaders, it->row);
    qsort(pairs, self->count, sizeof *pairs, by_group);
    for (const possible_pair *first = pairs, *next = pairs; first < end; first = next) {
        while (next < end && next->group == first->group)
            next++;
        solve_group(self, first, next, rows);
    }
    self->count = 0;
}

void pairing_free(pairing *self)
{
    assignment_free(&self->group);
    free(self->pairs);
    free(self->column_of);
    free(self->leaders);
    free(self->places);
}
