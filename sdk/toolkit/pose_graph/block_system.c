#include "block_system.h"

#include <camber/memory.h>
#include <math.h>
#include <suitesparse/amd.h>
#include <suitesparse/ldl.h>

static block_place upper(int a, int b)
{
    return a < b ? (block_place){a, b} : (block_place){b, a};
}

/* Sorts a short column, and drops repeats. Returns its new length. */
static int sort_column(int *sorted, const int *rows, int count)
{
    int kept = 0;
    for (int i = 0; i < count; i++) {
        int row = rows[i], place = kept;
        while (place > 0 && sorted[place - 1] > row)
            place--;
        if (place > 0 && sorted[place - 1] == row)
            continue;
        memmove(sorted + place + 1, sorted + place, (size_t)(kept++ - place) * sizeof *sorted);
        sorted[place] = row;
    }
    return kept;
}

/* The pattern of the upper triangle with its diagonal, by compressed columns. */
static void compress(block_system *self, const block_place *places, size_t count)
{
    int *ends = CMB_RESERVE_ZEROED(self->counts, (size_t)self->size + 1);
    int *rows = CMB_RESERVE(self->block_rows, count + (size_t)self->size);
    for (size_t i = 0; i < count; i++)
        ends[upper(places[i].row, places[i].column).column + 1]++;
    for (int column = 0; column < self->size; column++)
        ends[column + 1] += ends[column] + 1;
    for (int column = 0; column < self->size; column++)
        rows[ends[column]++] = column;
    for (size_t i = 0; i < count; i++) {
        block_place place = upper(places[i].row, places[i].column);
        rows[ends[place.column]++] = place.row;
    }
    int *starts = CMB_RESERVE(self->block_starts, (size_t)self->size + 1);
    starts[0] = 0;
    for (int column = 0, first = 0; column < self->size; first = ends[column++])
        starts[column + 1] =
            starts[column] + sort_column(rows + starts[column], rows + first, ends[column] - first);
}

static void order_blocks(block_system *self)
{
    int *order = CMB_RESERVE(self->pattern, (size_t)self->size);
    bool ordered = amd_order(self->size, self->block_starts, self->block_rows, order, NULL, NULL) >= AMD_OK;
    CMB_RESERVE(self->rank, (size_t)self->size);
    for (int i = 0; i < self->size; i++)
        self->rank[ordered ? order[i] : i] = i;
}

/* Blocks on the diagonal are stored whole; LDL reads only their upper part. */
static void expand(block_system *self)
{
    size_t entries = 9 * (size_t)self->block_starts[self->size];
    CMB_RESERVE(self->starts, 3 * (size_t)self->size + 1);
    CMB_RESERVE(self->rows, entries);
    CMB_RESERVE(self->values, entries);
    int next = 0;
    for (int column = 0; column < 3 * self->size; column++) {
        self->starts[column] = next;
        for (int block = self->block_starts[column / 3]; block < self->block_starts[column / 3 + 1]; block++)
            for (int i = 0; i < 3; i++)
                self->rows[next++] = 3 * self->block_rows[block] + i;
    }
    self->starts[3 * self->size] = next;
}

void cmb_system_shape(block_system *self, int size, block_place *places, size_t count)
{
    self->size = size;
    compress(self, places, count);
    order_blocks(self);
    for (size_t i = 0; i < count; i++)
        places[i] = (block_place){self->rank[places[i].row], self->rank[places[i].column]};
    compress(self, places, count);
    expand(self);

    size_t unknowns = 3 * (size_t)size;
    int **integers[] = {&self->factor_starts, &self->parents, &self->counts, &self->flags, &self->pattern};
    for (size_t i = 0; i < CMB_COUNT(integers); i++)
        CMB_RESERVE(*integers[i], unknowns + 1);
    double **reals[] = {&self->right, &self->diagonal, &self->work};
    for (size_t i = 0; i < CMB_COUNT(reals); i++)
        CMB_RESERVE(*reals[i], unknowns);
    ldl_symbolic(3 * size, self->starts, self->rows, self->factor_starts, self->parents, self->counts,
                 self->flags, NULL, NULL);
    CMB_RESERVE(self->factor_rows, (size_t)self->factor_starts[unknowns]);
    CMB_RESERVE(self->factor, (size_t)self->factor_starts[unknowns]);
}

void cmb_system_clear(block_system *self)
{
    memset(self->values, 0, (size_t)self->starts[3 * self->size] * sizeof *self->values);
    memset(self->right, 0, 3 * (size_t)self->size * sizeof *self->right);
}

void cmb_system_add(block_system *self, block_place place, const double block[9])
{
    bool transposed = self->rank[place.row] > self->rank[place.column];
    place = upper(self->rank[place.row], self->rank[place.column]);
    int first = self->block_starts[place.column], found = self->block_starts[place.column + 1] - 1;
    while (found > first && self->block_rows[found] != place.row)
        found--;
    for (int column = 0; column < 3; column++) {
        double *values = self->values + self->starts[3 * place.column + column] + 3 * (found - first);
        for (int row = 0; row < 3; row++)
            values[row] += block[transposed ? 3 * column + row : 3 * row + column];
    }
}

bool cmb_system_solve(block_system *self)
{
    int unknowns = 3 * self->size;
    if (ldl_numeric(unknowns, self->starts, self->rows, self->values, self->factor_starts, self->parents,
                    self->counts, self->factor_rows, self->factor, self->diagonal, self->work, self->pattern,
                    self->flags, NULL, NULL) != unknowns)
        return false;
    ldl_lsolve(unknowns, self->right, self->factor_starts, self->factor_rows, self->factor);
    ldl_dsolve(unknowns, self->right, self->diagonal);
    ldl_ltsolve(unknowns, self->right, self->factor_starts, self->factor_rows, self->factor);
    for (int i = 0; i < unknowns; i++)
        if (!(self->diagonal[i] > 0) || !isfinite(self->right[i]))
            return false;
    return true;
}

void cmb_system_free(block_system *self)
{
    void *owned[] = {self->rank,        self->block_starts, self->block_rows, self->starts,
                     self->rows,        self->values,       self->right,      self->factor_starts,
                     self->factor_rows, self->parents,      self->counts,     self->flags,
                     self->pattern,     self->factor,       self->diagonal,   self->work};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);
}
