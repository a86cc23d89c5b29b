#include "flow.h"

static const float SETTLED = 0.02f, ROUGHLY_SETTLED = 0.2f; /* px of a step: on the last level, and before */
static const float LONGEST_STEP = 2;                        /* px */
static const float LEAST_TEXTURE = 3; /* grey levels^2 / px^2 in the patch's weakest direction, summed */
enum { SIDE = LANES, ITERATIONS = 10 };

/* Its values and slopes, less their means, and the sums of their products. */
typedef struct {
    lanes values[SIDE], across[SIDE], down[SIDE];
    float xx, xy, yy, energy, own_x, own_y;
} patch;

/* Where the rows from a corner on begin, and the weights of each pixel's four neighbours. */
typedef struct {
    const float *row;
    ptrdiff_t stride;
    float weights[4];
} window;

CMB_KERNEL window window_at(const plane *source, cmb_point corner)
{
    int column = (int)(corner.x + RIM) - RIM, row = (int)(corner.y + RIM) - RIM;
    float x = (float)(corner.x - column), y = (float)(corner.y - row);
    return (window){plane_row(source, row) + column,
                    source->stride,
                    {(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y}};
}

CMB_KERNEL void read_row(const window *from, ptrdiff_t y, ptrdiff_t x, lanes *values)
{
    const float *above = from->row + y * from->stride + x, *below = above + from->stride;
    *values = from->weights[0] * LANES_AT(above) + from->weights[1] * LANES_AT(above + 1) +
              from->weights[2] * LANES_AT(below) + from->weights[3] * LANES_AT(below + 1);
}

CMB_KERNEL bool sample_patch(const plane *source, cmb_point centre, warp shape, float *samples)
{
    const double half = (SAMPLED - 1) / 2.0;
    if (shape.right.x != 1 || shape.down.y != 1 || shape.right.y != 0 || shape.down.x != 0)
        return sample_square(source, centre, shape, samples);
    if (!plane_holds(source, centre.x, centre.y, half))
        return false;
    window from = window_at(source, cmb_xy(centre.x - half, centre.y - half));
    for (ptrdiff_t y = 0; y < SAMPLED; y++)
        for (ptrdiff_t x = 0; x + SIDE <= SAMPLED; x += SAMPLED - SIDE) {
            lanes values;
            read_row(&from, y, x, &values);
            LANES_AT(samples + y * SAMPLED + x) = values;
        }
    return true;
}

CMB_KERNEL bool take_patch(patch *self, const plane *source, cmb_point centre, warp shape)
{
    float samples[SAMPLED * SAMPLED];
    if (!sample_patch(source, centre, shape, samples))
        return false;
    lanes values = {0}, across = {0}, down = {0}, xx = {0}, xy = {0}, yy = {0}, energy = {0}, own_x = {0},
          own_y = {0};
    for (ptrdiff_t y = 0; y < SIDE; y++) {
        const float *row = samples + (y + 1) * SAMPLED + 1;
        values += self->values[y] = LANES_AT(row);
        across += self->across[y] = (LANES_AT(row + 1) - LANES_AT(row - 1)) / 2;
        down += self->down[y] = (LANES_AT(row + SAMPLED) - LANES_AT(row - SAMPLED)) / 2;
    }
    const float share = 1.0f / (SIDE * SIDE),
                means[] = {share * SUM(values), share * SUM(across), share * SUM(down)};
    for (int y = 0; y < SIDE; y++) {
        values = self->values[y] -= means[0];
        across = self->across[y] -= means[1];
        down = self->down[y] -= means[2];
        xx += across * across, xy += across * down, yy += down * down;
        energy += values * values, own_x += values * across, own_y += values * down;
    }
    self->xx = SUM(xx), self->xy = SUM(xy), self->yy = SUM(yy);
    self->energy = SUM(energy), self->own_x = SUM(own_x), self->own_y = SUM(own_y);
    return self->xx * self->yy - self->xy * self->xy > LEAST_TEXTURE * (self->xx + self->yy);
}

CMB_KERNEL float settle(const patch *self, const plane *target, float settled, cmb_point *place)
{
    const double half = (SIDE - 1) / 2.0;
    float inverse = 1 / (self->xx * self->yy - self->xy * self->xy), correlation = 0;
    for (int i = 0; i < ITERATIONS; i++) {
        if (!plane_holds(target, place->x, place->y, half))
            return 0;
        window from = window_at(target, cmb_xy(place->x - half, place->y - half));
        lanes sum = {0}, squares = {0}, product = {0}, across = {0}, down = {0}, values;
        for (int y = 0; y < SIDE; y++) {
            read_row(&from, y, 0, &values);
            values -= from.row[0]; /* keeps the squares small enough for floats */
            sum += values, squares += values * values, product += values * self->values[y];
            across += values * self->across[y], down += values * self->down[y];
        }
        float energy = SUM(squares) - SUM(sum) * SUM(sum) / (SIDE * SIDE);
        if (!(energy > 0))
            return 0;
        float gain = sqrtf(self->energy / energy);
        float pull_x = self->own_x - gain * SUM(across), pull_y = self->own_y - gain * SUM(down);
        cmb_point step = {inverse * (self->yy * pull_x - self->xy * pull_y),
                          inverse * (self->xx * pull_y - self->xy * pull_x)};
        double squared = cmb_dot(step, step);
        *place = cmb_add(*place, squared > LONGEST_STEP * LONGEST_STEP
                                     ? cmb_scale(step, LONGEST_STEP / sqrt(squared))
                                     : step);
        correlation = gain * SUM(product) / self->energy;
        if (squared < settled * settled)
            break;
    }
    return correlation;
}

CMB_KERNEL float descend(const pyramid *source, cmb_point place, warp shape, const pyramid *target,
                         int levels, cmb_point *found)
{
    /* Of unlike lenses, the longer one is read from a coarser level. */
    int coarser = ilogb(M_SQRT2 * warp_scale(shape));
    float correlation = 0;
    for (int level = levels - 1; level >= 0; level--) {
        int to = (int)cmb_clamp(level + (coarser < 0 ? -coarser : 0), 0, OCTAVES - 1);
        int from = (int)cmb_clamp(to + coarser, 0, OCTAVES - 1);
        cmb_point moved = cmb_scale(*found, 1.0 / (1 << to));
        patch wanted;
        correlation = take_patch(&wanted, &source->levels[from], cmb_scale(place, 1.0 / (1 << from)),
                                 warp_scaled(shape, (double)(1 << to) / (1 << from)))
                          ? settle(&wanted, &target->levels[to], level ? ROUGHLY_SETTLED : SETTLED, &moved)
                          : 0;
        if (correlation > 0)
            *found = cmb_scale(moved, 1 << to);
    }
    return correlation;
}

CMB_AVX2 static float descend_avx2(const pyramid *source, cmb_point place, warp shape, const pyramid *target,
                                   int levels, cmb_point *found)
{
    return descend(source, place, shape, target, levels, found);
}

float align_patch(const pyramid *source, cmb_point place, warp shape, const pyramid *target, int levels,
                  cmb_point *found)
{
    return cmb_has_avx2() ? descend_avx2(source, place, shape, target, levels, found)
                          : descend(source, place, shape, target, levels, found);
}
