/* How well an estimate of the road agrees with the truth. All grids have one layer and one resolution. */
#ifndef SCORE_ROAD_MEASURES_H
#define SCORE_ROAD_MEASURES_H

#include <camber/grid.h>

enum { LEVELS = 256 };

/* Cells by their truth, 0 or 1, and by the grey that road.png gives their estimate. */
typedef struct {
    uint64_t cells[2][LEVELS];
} tally;

typedef struct {
    double precision, recall, f1, iou; /* % */
} agreement;

static inline int level_of(double probability)
{
    return (int)(cmb_clamp(probability, 0, 1) * (LEVELS - 1) + 0.5);
}

/* Cells from `level` up count as road. */
agreement agreement_at(const tally *counted, int level);
double best_f1(const tally *counted);

typedef struct {
    const cmb_grid *estimate, *truth;
    const cmb_grid *region; /* the cells that count are 1 */
} comparison;

void tally_region(tally *counted, comparison grids);
void tally_disc(tally *counted, comparison grids, cmb_point centre, double radius);

/* Sets the cells of a disc to 1. */
void region_add_disc(cmb_grid *region, cmb_point centre, double radius);

/* In %, the mean over road and not road (Fernandez-Moral et al. 2017). The tolerance, θ, is in metres. */
double boundary_jaccard(comparison grids, int level, double tolerance);

#endif
