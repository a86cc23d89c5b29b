/* The ground, on slopes too:
 *   1. Its level at the vehicle is that of the smooth cells around it.
 *   2. Ring by ring outwards, a smooth cell is ground if it continues the level and slope of its inner
 * neighbours.
 *   3. Every other cell takes its level from the nearest ground in the four directions. */
#include "terrain.h"

#include <camber/memory.h>

enum {
    SEED_RADIUS = 24,  /* cells */
    FEWEST_SEEDS = 60, /* cells */
    SEED_BINS = 160
};
static const float SEED_BIN = 0.05F;     /* m */
static const float SEED_SHARE = 0.4F;    /* of the smooth cells lie lower: roofs outnumber ditches */
static const float HIGHEST_SEED = 0.6F;  /* m; if the smooth cells lie higher, they are roofs */
static const float STEP = 0.12F;         /* m, that the ground may rise at once, beyond its slope */
static const float SLOPE = 0.15F;        /* the steepest */
static const float SLOPE_MEMORY = 8;     /* m, over which the slope is averaged */
static const float SLOPE_KEPT = 0.97F;   /* from cell to cell, so that it runs out behind a wall */
static const float HIGHEST_RISE = 0.7F;  /* m, across any gap: a bonnet is higher */
static const float DROP_FACTOR = 2;      /* nothing stands below the ground, but reflections seem to */
static const float GUESS_WEIGHT = 0.02F; /* of step 2's level in step 3: as of ground 50 cells away */

static bool is_smooth(const terrain_cell *cell)
{
    return cell->lowest < INFINITY && !cell->is_rough;
}

static bool find_seed(const terrain *self, float *level)
{
    int middle = self->side / 2, radius = middle < SEED_RADIUS ? middle : SEED_RADIUS;
    float weights[SEED_BINS] = {0}, total = 0;
    int count = 0;
    for (int row = middle - radius; row <= middle + radius; row++)
        for (int column = middle - radius; column <= middle + radius; column++) {
            const terrain_cell *cell = &self->cells[row * self->side + column];
            float bin = cell->lowest / SEED_BIN + SEED_BINS / 2.0F;
            if (is_smooth(cell) && bin >= 0 && bin < SEED_BINS) {
                float weight =
                    1 / (float)(1 + (row - middle) * (row - middle) + (column - middle) * (column - middle));
                weights[(int)bin] += weight;
                total += weight;
                count++;
            }
        }
    int bin = 0;
    for (float below = weights[0]; below < SEED_SHARE * total;)
        below += weights[++bin];
    *level = ((float)bin + 0.5F - SEED_BINS / 2.0F) * SEED_BIN;
    return count >= FEWEST_SEEDS && *level < HIGHEST_SEED;
}

/* `inner` is the neighbour towards the sensor; those at `first` and `last` from it count too. */
static void continue_ground(terrain_cell *cell, const terrain_cell *inner, int first, int last)
{
    const terrain_cell *neighbours[] = {inner + first, inner, inner + last};
    float sum = 0, slopes = 0, total = 0, gap = INFINITY;
    for (size_t i = 0; i < CMB_COUNT(neighbours); i++) {
        float distance = neighbours[i]->gap + TERRAIN_CELL, weight = 1 / (distance * distance);
        sum += weight * neighbours[i]->level;
        slopes += weight * neighbours[i]->slope;
        total += weight;
        gap = distance < gap ? distance : gap;
    }
    float slope = SLOPE_KEPT * slopes / total, expected = sum / total + slope * TERRAIN_CELL;
    float allowed = STEP + SLOPE * gap, rise = cell->lowest - expected;
    bool is_ground =
        !cell->is_rough && rise < allowed && rise < HIGHEST_RISE && -rise < DROP_FACTOR * allowed;
    cell->level = is_ground ? cell->lowest : expected;
    cell->slope = is_ground ? slope + rise / (gap + SLOPE_MEMORY) : slope;
    cell->gap = is_ground ? 0 : gap;
}

static void spread_outwards(terrain *self, float seed)
{
    int side = self->side, middle = side / 2;
    terrain_cell *centre = &self->cells[middle * side + middle];
    centre->level = seed;
    centre->gap = TERRAIN_CELL;
    const int outwards[] = {1, side, -1, -side};
    for (int ring = 1; ring <= middle; ring++)
        for (int edge = 0; edge < 4; edge++) {
            int out = outwards[edge], along = outwards[(edge + 1) % 4];
            for (int place = 1 - ring; place <= ring; place++) {
                int inner = place < ring ? place : ring - 1;
                continue_ground(centre + ring * out + place * along,
                                centre + (ring - 1) * out + inner * along, inner > 1 - ring ? -along : 0,
                                inner < ring - 1 ? along : 0);
            }
        }
}

/* Along one row or column, adds the last ground passed, weighted by its nearness. */
static void carry_level(terrain *self, int first, int stride)
{
    float level = 0, distance = INFINITY;
    for (int i = 0, at = first; i < self->side; i++, at += stride) {
        bool is_ground = self->cells[at].gap == 0;
        level = is_ground ? self->cells[at].level : level;
        distance = is_ground ? 0 : distance + 1;
        float weight = is_ground ? 0 : 1 / distance;
        self->sums[at] += weight * level;
        self->weights[at] += weight;
    }
}

static void fill_gaps(terrain *self)
{
    int side = self->side;
    size_t count = (size_t)side * (size_t)side;
    CMB_RESERVE_ZEROED(self->sums, count);
    CMB_RESERVE_ZEROED(self->weights, count);
    for (int i = 0; i < side; i++) {
        carry_level(self, i * side, 1);
        carry_level(self, i * side + side - 1, -1);
        carry_level(self, i, side);
        carry_level(self, (side - 1) * side + i, -side);
    }
    for (size_t i = 0; i < count; i++)
        self->cells[i].level =
            (self->sums[i] + GUESS_WEIGHT * self->cells[i].level) / (self->weights[i] + GUESS_WEIGHT);
}

bool find_ground(terrain *self)
{
    float seed;
    if (!find_seed(self, &seed))
        return false;
    spread_outwards(self, seed);
    fill_gaps(self);
    return true;
}
