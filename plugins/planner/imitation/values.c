#include "values.h"

#define TOLERANCE 0.02F /* of a value's change in a sweep */
#define NEGLIGIBLE 9.0F /* above the best move's value, where a move's chance is 1e-4 */
#define STRIDE 0.8      /* cells, between a line's points */
#define LAST_STRETCH 3  /* cells before the goal, that are crossed straight */
#define LEAST_MEAN 0.3  /* cells: a shorter mean move is that of two ways, and takes neither */
enum { MOST_SWEEPS = 400 };

const int MOVES[CMB_MOVES][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};

static int cell_at(const lattice *self, cmb_point place)
{
    cmb_point cells = cmb_scale(cmb_sub(place, self->corner), 1 / self->side);
    return (int)cmb_clamp(cells.y, 1, self->rows - 2) * self->columns +
           (int)cmb_clamp(cells.x, 1, self->columns - 2);
}

/* What each move from a cell leads to. Returns the least. */
static float outcomes_of(const lattice *self, int cell, float outcomes[CMB_MOVES])
{
    float least = INFINITY;
    for (int move = 0; move < CMB_MOVES; move++) {
        float length = move % 2 ? (float)M_SQRT2 : 1;
        outcomes[move] = CHEAPEST_MOVE * length * self->costs[cell * CMB_MOVES + move] +
                         self->values[cell + MOVES[move][1] * self->columns + MOVES[move][0]];
        least = outcomes[move] < least ? outcomes[move] : least;
    }
    return least;
}

static float softmin_at(const lattice *self, int cell)
{
    float outcomes[CMB_MOVES], least = outcomes_of(self, cell, outcomes), sum = 0;
    for (int move = 0; move < CMB_MOVES; move++)
        sum += outcomes[move] - least < NEGLIGIBLE ? expf(least - outcomes[move]) : 0;
    return isinf(least) ? least : least - logf(sum);
}

/* In place and from each corner in turn, so that one sweep carries a value across the grid. */
int iterate_values(lattice *self, cmb_point goal)
{
    int goal_cell = cell_at(self, goal), sweep = 0;
    for (int cell = 0; cell < self->rows * self->columns; cell++)
        self->values[cell] = cell == goal_cell ? 0 : INFINITY;
    for (bool changed = true; changed && sweep < MOST_SWEEPS; sweep++) {
        changed = false;
        for (int i = 1; i < self->rows - 1; i++)
            for (int j = 1; j < self->columns - 1; j++) {
                int cell = (sweep & 2 ? self->rows - 1 - i : i) * self->columns +
                           (sweep & 1 ? self->columns - 1 - j : j);
                float value = cell == goal_cell ? 0 : softmin_at(self, cell);
                changed |= value < self->values[cell] - TOLERANCE;
                self->values[cell] = value;
            }
    }
    return sweep;
}

/* The mean move from a cell, or with `best_only` the likeliest. */
static cmb_point move_from(const lattice *self, int cell, bool best_only)
{
    float outcomes[CMB_MOVES], least = outcomes_of(self, cell, outcomes);
    cmb_point sum = {0, 0};
    double total = 0;
    for (int move = 0; move < CMB_MOVES; move++) {
        double chance = best_only ? outcomes[move] == least && !total : exp((double)least - outcomes[move]);
        sum = cmb_add(sum, cmb_scale(cmb_xy(MOVES[move][0], MOVES[move][1]), chance));
        total += chance;
    }
    return cmb_scale(sum, 1 / total);
}

bool follow_values(const lattice *self, cmb_point start, cmb_point goal, cmb_curve *line)
{
    cmb_point place = start;
    for (int step = 0; cmb_distance(place, goal) > LAST_STRETCH * self->side; step++) {
        int cell = cell_at(self, place);
        if (isinf(self->values[cell]) || step > self->rows * self->columns)
            return false;
        cmb_curve_add(line, place);
        cmb_point move = move_from(self, cell, false);
        cmb_point next =
            cmb_add(place, cmb_scale(move, STRIDE * self->side / fmax(cmb_norm(move), LEAST_MEAN)));
        if (cmb_norm(move) < LEAST_MEAN || self->values[cell_at(self, next)] > self->values[cell]) {
            cmb_point centre = lattice_centre(self, cell % self->columns, cell / self->columns);
            next = cmb_add(centre, cmb_scale(move_from(self, cell, true), self->side));
        }
        place = next;
    }
    cmb_curve_add(line, line->count ? place : start);
    cmb_curve_add(line, goal);
    return true;
}
