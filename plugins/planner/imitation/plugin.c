/* The planning half of Rehder, Quehl and Stiller (2017).
 * 1. Lay a lattice over both ends, and price its moves by the product of all costs that are wired.
 * 2. Iterate its values with softmin, as in training.
 * 3. Follow the mean move from the start, and let that line settle off the lattice. */
#include "../common/trip.h"
#include "relax.h"

#include <camber/memory.h>

enum { MOST_CELLS = 1 << 20 };

typedef struct {
    trip trip;
    lattice lattice;
    bool relax;
    double bending;
    cmb_messages costs;
    cmb_path *path;
} planner;

static cmb_status start(void *state, const cmb_host *host)
{
    return trip_check(&((planner *)state)->trip, host);
}

static const cmb_grid *grid_of(const planner *self, size_t index)
{
    const cmb_move_costs *costs = self->costs.items[index].data;
    return costs && costs->grid.layer_count == CMB_MOVES && costs->grid.tile_count ? &costs->grid : NULL;
}

static bool is_outside(const planner *self)
{
    bool outside = false;
    for (size_t i = 0; i < self->costs.count; i++)
        if (grid_of(self, i) && !(outside = trip_leaves(&self->trip, grid_of(self, i))))
            return false;
    return outside;
}

static void price_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const planner *self = context;
    const lattice *grid = &self->lattice;
    float *costs = grid->costs + row * grid->columns * CMB_MOVES;
    for (int column = 0; column < grid->columns; column++) {
        float hindrance = (float)trip_hindrance(&self->trip, lattice_centre(grid, column, (int)row));
        for (int move = 0; move < CMB_MOVES; move++)
            costs[column * CMB_MOVES + move] = hindrance;
    }
    for (size_t i = 0; i < self->costs.count; i++)
        for (int move = 0; move < CMB_MOVES && grid_of(self, i); move++) {
            cmb_grid_reader reader = cmb_grid_read(grid_of(self, i), (size_t)move);
            for (int column = 0; column < grid->columns; column++)
                costs[column * CMB_MOVES + move] *=
                    fmaxf(1, cmb_read_point(&reader, lattice_centre(grid, column, (int)row)));
        }
}

/* False if it would be too large. Its cells lie as a grid's of that side do. */
static bool lay_lattice(planner *self, const cmb_host *host)
{
    lattice *grid = &self->lattice;
    cmb_bounds area = self->trip.area;
    grid->corner =
        cmb_scale(cmb_xy(floor(area.low.x / grid->side) - 1, floor(area.low.y / grid->side) - 1), grid->side);
    double columns = ceil((area.high.x - grid->corner.x) / grid->side) + 1;
    double rows = ceil((area.high.y - grid->corner.y) / grid->side) + 1;
    if (!(columns * rows <= MOST_CELLS))
        return false;
    grid->columns = (int)columns, grid->rows = (int)rows;
    CMB_RESERVE(grid->values, (size_t)(columns * rows));
    CMB_RESERVE(grid->costs, (size_t)(columns * rows) * CMB_MOVES);
    host->parallel_for(host, (size_t)rows, price_row, self);
    return true;
}

static const char *plan(planner *self, const cmb_host *host)
{
    trip *journey = &self->trip;
    if (is_outside(self))
        return TRIP_OUTSIDE;
    if (!lay_lattice(self, host))
        return "the goal is too far away for cells of this side";
    host->metric(host, "sweeps", iterate_values(&self->lattice, journey->target));
    if (isinf(trip_hindrance(journey, journey->target)) ||
        !follow_values(&self->lattice, journey->start, journey->target, &journey->line))
        return TRIP_WALLED_IN;
    if (self->relax)
        relax(&self->lattice, &journey->line, self->bending);
    return NULL;
}

static cmb_status step(void *state, const cmb_host *host)
{
    planner *self = state;
    if (!trip_begin(&self->trip, host))
        return CMB_IDLE;
    trip_end(&self->trip, plan(self, host), self->path, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    planner *self = state;
    cmb_curve_free(&self->trip.line);
    free(self->lattice.costs);
    free(self->lattice.values);
    free(self->path->points);
}

CMB_PLUGIN(planner, "planner.imitation",
           "The way that people would take, by value iteration on learnt costs.",
           CMB_PARAMS(TRIP_PARAMS(planner), CMB_REAL(planner, lattice.side, 0.5, 0.1, 5, "m", "of a cell"),
                      CMB_FLAG(planner, relax, true, "let the line settle off the lattice"),
                      CMB_REAL(planner, bending, 2, 0, 1000, "m^2",
                               "what a metre then costs more for its squared curvature")),
           CMB_INPUTS(TRIP_INPUTS(planner), CMB_MANY(planner, costs, cmb_move_costs)),
           CMB_OUTPUTS(CMB_PORT(planner, path, cmb_path)),
           CMB_METRICS(CMB_METRIC("reached", "", "1 while the plan reaches its target"),
                       CMB_METRIC("sweeps", "", "of the last value iteration")),
           .start = start, .step = step, .destroy = destroy);
