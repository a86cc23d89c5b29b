#include "doubts.h"

#include <camber/memory.h>

static const double CELL = 0.5;                           /* m */
static const float SURE_ROAD = 0.08f, SURE_VERGE = 0.12f; /* of probability, above and below the prior */
static const float UNKNOWN = 0.07f, PATCH = 0.15f;        /* doubts, at most */

/* Chamfer distances (Borgefors 1986), in thirds of a cell. The disc's radius is 2.7 m. */
enum { STEP = 3, DIAGONAL = 4, DISC = 16, FAR = 200 };

static inline uint8_t nearer(uint8_t known, uint8_t other)
{
    return other < known ? other : known;
}

static void draw_nearer(uint8_t *restrict line, const uint8_t *restrict other, size_t count, uint8_t step)
{
    for (size_t x = 0; x < count; x++)
        line[x] = nearer(line[x], (uint8_t)(other[x] + step));
}

/* From the cells that are 0, up to a little beyond the disc. Along a row, strides that double let each pass
 * be one that vectorises. `spare` holds a row. */
static void measure_distances(uint8_t *cells, size_t side, uint8_t *spare)
{
    for (uint8_t *line = cells; line < cells + side * side; line += side)
        for (size_t stride = 1; stride * STEP <= DISC; stride *= 2) {
            memcpy(spare, line, side);
            draw_nearer(line, spare + stride, side - stride, (uint8_t)(stride * STEP));
            draw_nearer(line + stride, spare, side - stride, (uint8_t)(stride * STEP));
        }
    for (int sense = 1; sense >= -1; sense -= 2)
        for (size_t row = 1; row < side; row++) {
            uint8_t *line = cells + (sense > 0 ? row : side - 1 - row) * side;
            const uint8_t *before = line - sense * (ptrdiff_t)side;
            draw_nearer(line, before, side, STEP);
            draw_nearer(line, before + 1, side - 1, DIAGONAL);
            draw_nearer(line + 1, before, side - 1, DIAGONAL);
        }
}

void doubts_rate(doubts *self, const cmb_grid *road, cmb_point centre, double range)
{
    cmb_window_copy(&self->window, road, 0, centre, range, CELL);
    size_t count = self->window.count;
    float prior = road->background[0], *cells = self->window.cells;
    uint8_t *distances = CMB_RESERVE(self->distances, count + self->window.side);
    for (size_t i = 0; i < count; i++) {
        float sure = (cells[i] - prior) / SURE_ROAD, verge = (prior - cells[i]) / SURE_VERGE;
        distances[i] = sure >= 1 ? 0 : FAR;
        cells[i] = sure > 0 ? UNKNOWN * (sure < 1 ? 1 - sure : 0)
                            : UNKNOWN + (1 - UNKNOWN) * (verge < 1 ? verge : 1);
    }
    measure_distances(distances, self->window.side, distances + count);
    for (size_t i = 0; i < count; i++)
        distances[i] = distances[i] > DISC + STEP ? 0 : FAR;
    measure_distances(distances, self->window.side, distances + count);
    for (size_t i = 0; i < count; i++)
        cells[i] = distances[i] > DISC + 2 * STEP && cells[i] > PATCH ? PATCH : cells[i];
}

void doubts_free(doubts *self)
{
    free(self->window.cells);
    free(self->distances);
}
