/* Value iteration with softmin on a grid of eight moves, and the mean of the paths that follow from it. */
#ifndef VALUES_H
#define VALUES_H

#include <camber/curve.h>
#include <camber/msg/flows.h>

/* In the units of the softmin. Below 1.75 it rewards endless detours, and the values have no fixed point. */
#define CHEAPEST_MOVE 2.0F

extern const int MOVES[CMB_MOVES][2];

typedef struct {
    cmb_point corner;
    double side;
    int columns, rows;
    float *costs; /* of each cell's moves, each 1 or more for a cell's side; infinite where there is no way */
    float *values; /* of reaching the goal */
} lattice;

static inline cmb_point lattice_centre(const lattice *self, int column, int row)
{
    return cmb_add(self->corner, cmb_scale(cmb_xy(column + 0.5, row + 0.5), self->side));
}

/* No move starts in the outermost cells. Returns the number of sweeps. */
int iterate_values(lattice *self, cmb_point goal);

/* False if no way leads to the goal. */
bool follow_values(const lattice *self, cmb_point start, cmb_point goal, cmb_curve *line);

#endif
