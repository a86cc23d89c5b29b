#include "descriptor.h"
#include "../common/picture/warp.h"

static const double SPACING = 1.3;     /* between samples, in the keypoint's scales */
static const float LARGEST_BIN = 0.2f; /* of the length; a brighter edge counts no more */
static const float BYTE_SCALE = 255;
static const float DIAGONAL = 0.70710678f;
enum { BIN_ROWS = DESCRIPTOR_SIZE / LANES };

/* The pixels of one step to the right and one down on the upright plane, at unit area. */
static warp upright(const cmb_sightline *line)
{
    cmb_vector right = cmb_cross3(line->ray, (cmb_vector){0, 0, 1}), down = cmb_cross3(line->ray, right);
    warp shape = {{cmb_dot3(line->across[0], right), cmb_dot3(line->across[1], right)},
                  {cmb_dot3(line->across[0], down), cmb_dot3(line->across[1], down)}};
    double scale = warp_scale(shape);
    return scale > 0 ? warp_scaled(shape, 1 / scale) : NO_WARP;
}

/* A slope is shared between its two nearest directions as the sides of a parallelogram, with no angle. */
CMB_KERNEL void add_row(lanes sums[DIRECTIONS], const float *row)
{
    lanes across = LANES_AT(row + 1) - LANES_AT(row - 1),
          down = LANES_AT(row + SAMPLED) - LANES_AT(row - SAMPLED);
    const lanes along[] = {across, DIAGONAL * (across + down), down, DIAGONAL * (down - across)};
#pragma GCC unroll 4
    for (int k = 0; k < DIRECTIONS / 2; k++) {
        lanes aside = 2 * POSITIVE(along[k ^ 2]) - along[k ^ 2];
        sums[k] += POSITIVE(along[k] - aside);
        sums[k + DIRECTIONS / 2] += POSITIVE(-along[k] - aside);
    }
}

CMB_KERNEL float length_of(const lanes *bins)
{
    lanes squares = {0};
    for (int i = 0; i < BIN_ROWS; i++)
        squares += bins[i] * bins[i];
    return sqrtf(SUM(squares));
}

/* A cell is two samples wide and high. */
CMB_KERNEL bool summarise(descriptor *self, const plane *source, cmb_point centre, warp shape)
{
    float samples[SAMPLED * SAMPLED];
    if (!sample_square(source, centre, shape, samples))
        return false;
    lanes bins[BIN_ROWS], *bin = bins;
    for (ptrdiff_t y = 1; y <= LANES; y += 2) {
        lanes sums[DIRECTIONS] = {{0}};
        add_row(sums, samples + y * SAMPLED + 1);
        add_row(sums, samples + (y + 1) * SAMPLED + 1);
        for (int k = 0; k < DIRECTIONS; k += 2)
            *bin++ = EVENS(sums[k], sums[k + 1]) + ODDS(sums[k], sums[k + 1]);
    }
    float most = LARGEST_BIN * length_of(bins);
    if (!(most > 0))
        return false;
    for (int i = 0; i < BIN_ROWS; i++)
        bins[i] -= POSITIVE(bins[i] - most);
    const float gain = BYTE_SCALE / length_of(bins), *values = (const float *)bins;
    for (int i = 0; i < DESCRIPTOR_SIZE; i++)
        self->bins[i] = (uint8_t)(gain * values[i]);
    return true;
}

CMB_AVX2 static bool summarise_avx2(descriptor *self, const plane *source, cmb_point centre, warp shape)
{
    return summarise(self, source, centre, shape);
}

bool describe(descriptor *self, const pyramid *picture, cmb_point place, double scale,
              const cmb_sightline *line)
{
    int level = (int)cmb_clamp(ilogb(scale), 0, OCTAVES - 1);
    double shrink = 1.0 / (1 << level);
    warp shape = warp_scaled(upright(line), SPACING * fmax(scale, M_SQRT2) * shrink);
    return cmb_has_avx2() ? summarise_avx2(self, &picture->levels[level], cmb_scale(place, shrink), shape)
                          : summarise(self, &picture->levels[level], cmb_scale(place, shrink), shape);
}

CMB_KERNEL int squared_distance(const descriptor *a, const descriptor *b)
{
    int sum = 0;
    for (int i = 0; i < DESCRIPTOR_SIZE; i++) {
        int16_t apart = (int16_t)(a->bins[i] - b->bins[i]);
        sum += apart * apart;
    }
    return sum;
}

CMB_AVX2 static int squared_distance_avx2(const descriptor *a, const descriptor *b)
{
    return squared_distance(a, b);
}

float descriptor_distance(const descriptor *a, const descriptor *b)
{
    return (float)(cmb_has_avx2() ? squared_distance_avx2(a, b) : squared_distance(a, b)) /
           (BYTE_SCALE * BYTE_SCALE);
}
