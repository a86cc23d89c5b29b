#include "doubts.h"

#include <camber/memory.h>

static const double CELL = 0.5;                           /* m */
static const float SURE_ROAD = 0.08f, SURE_VERGE = 0.12f; /* of probability, above and below the prior */
static const float UNKNOWN = 0.07f, PATCH = 0.15f;        /* doubts, at most */

/* Chamfer distances (Borgefors 1986), in thirds of a cell. The disc's radius is 2.7 m. */
enum { STEP = 3, DIAGONAL = 4, DISC = 16, FAR = 200 };

static inline uint8_t nearer(uint8_t known, int other)
{
    return other < known ? (uint8_t)other : known;
}

/* From the cells that are 0. */
static void measure_distances(uint8_t *cells, ptrdiff_t side)
{
    for (int sense = 1; sense >= -1; sense -= 2)
        for (ptrdiff_t row = 1; row < side; row++) {
            uint8_t *line = cells + (sense > 0 ? row : side - 1 - row) * side;
            const uint8_t *before = line - sense * side;
            for (ptrdiff_t x = 1; x < side - 1; x++)
                line[x] = nearer(nearer(nearer(line[x], before[x] + STEP), before[x - 1] + DIAGONAL),
                                 before[x + 1] + DIAGONAL);
            for (ptrdiff_t x = sense > 0 ? 1 : side - 2; x >= 0 && x < side; x += sense)
                line[x] = nearer(line[x], line[x - sense] + STEP);
        }
}

void doubts_rate(doubts *self, const cmb_grid *road, cmb_point centre, double range)
{
    cmb_window_copy(&self->window, road, 0, centre, range, CELL);
    size_t count = self->window.count;
    float prior = road->background[0], *cells = self->window.cells;
    uint8_t *distances = CMB_RESERVE(self->distances, count);
    for (size_t i = 0; i < count; i++) {
        float sure = (cells[i] - prior) / SURE_ROAD, verge = (prior - cells[i]) / SURE_VERGE;
        distances[i] = sure >= 1 ? 0 : FAR;
        cells[i] = sure > 0 ? UNKNOWN * (sure < 1 ? 1 - sure : 0)
                            : UNKNOWN + (1 - UNKNOWN) * (verge < 1 ? verge : 1);
    }
    measure_distances(distances, (ptrdiff_t)self->window.side);
    for (size_t i = 0; i < count; i++)
        distances[i] = distances[i] > DISC + STEP ? 0 : FAR;
    measure_distances(distances, (ptrdiff_t)self->window.side);
    for (size_t i = 0; i < count; i++)
        cells[i] = distances[i] > DISC + 2 * STEP && cells[i] > PATCH ? PATCH : cells[i];
}

void doubts_free(doubts *self)
{
    free(self->window.cells);
    free(self->distances);
}
