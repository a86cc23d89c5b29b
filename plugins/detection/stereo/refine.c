/* From each pixel's best match to a dense disparity. */
#include "sgm.h"

#include <camber/simd.h>
#include <stdlib.h>
#include <string.h>

enum { SHORTEST_RUN = 6 }; /* px of smooth disparity; shorter ones between holes are mostly mismatches */

CMB_KERNEL void settle_row(const sgm_match *matches, int width, uint16_t *claims, uint16_t *restrict settled)
{
    memset(claims, 0xff, (size_t)(width + MOST_DISPARITIES) * sizeof *claims);
    claims += MOST_DISPARITIES;
    for (int x = 0; x < width; x++) {
        uint16_t claim = (uint16_t)(matches[x].cost << 8 | (UINT8_MAX - matches[x].disparity));
        uint16_t *held = &claims[x - matches[x].disparity];
        *held = claim < *held ? claim : *held;
    }
    for (int x = 0; x < width; x++) /* apart, so that the next loop vectorises */
        settled[x] = claims[x - matches[x].disparity];
    for (int x = 0; x < width; x++) {
        int disparity = matches[x].disparity, winner = UINT8_MAX - (settled[x] & UINT8_MAX);
        int holds = (abs(winner - disparity) <= 1) & (disparity < x);
        /* Census costs rise like a V, so two lines fit them better than a parabola. */
        int below = matches[x].below, above = matches[x].above;
        int steeper = (below > above ? below : above) - matches[x].cost;
        float offset = (float)(below - above) / (float)(2 * steeper + !steeper);
        settled[x] = (uint16_t)(holds * (int)(((float)disparity + offset) * SUBPIXELS));
    }
}

CMB_AVX2 static void settle_row_avx2(const sgm_match *matches, int width, uint16_t *claims, uint16_t *settled)
{
    settle_row(matches, width, claims, settled);
}

void sgm_settle_row(const sgm_match *matches, int width, uint16_t *claims, uint16_t *settled, bool avx2)
{
    if (avx2)
        settle_row_avx2(matches, width, claims, settled);
    else
        settle_row(matches, width, claims, settled);
}

static int16_t lesser(int16_t a, int16_t b)
{
    return a < b ? a : b;
}

static int16_t greater(int16_t a, int16_t b)
{
    return a < b ? b : a;
}

static int16_t middle(int16_t a, int16_t b, int16_t c)
{
    return greater(lesser(a, b), lesser(greater(a, b), c));
}

void sgm_median_row(const uint16_t *above, const uint16_t *row, const uint16_t *below, int width,
                    uint16_t *restrict median)
{
    for (int x = 1; x < width - 1; x++) {
        int16_t lows[3], middles[3], highs[3];
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            int16_t a = (int16_t)above[x + i - 1], b = (int16_t)row[x + i - 1], c = (int16_t)below[x + i - 1];
            lows[i] = lesser(lesser(a, b), c);
            middles[i] = middle(a, b, c);
            highs[i] = greater(greater(a, b), c);
        }
        int16_t low = greater(greater(lows[0], lows[1]), lows[2]);
        int16_t high = lesser(lesser(highs[0], highs[1]), highs[2]);
        median[x] = (uint16_t)middle(low, middle(middles[0], middles[1], middles[2]), high);
    }
    median[0] = median[width - 1] = 0;
}

static void fill_hole(uint16_t *row, int first, int end, uint16_t value)
{
    for (int x = first; x < end; x++)
        row[x] = value;
}

void sgm_mend_row(uint16_t *row, int width, bool fill)
{
    int hole = 0;
    for (int first = 0, end; first < width; first = end) {
        for (end = first + 1; end < width && row[end] > 0 && abs(row[end] - row[end - 1]) <= SUBPIXELS;)
            end++;
        if (row[first] == 0 || end - first < SHORTEST_RUN)
            continue;
        uint16_t farther = hole > 0 && row[hole - 1] < row[first] ? row[hole - 1] : row[first];
        fill_hole(row, hole, first, fill ? farther : 0);
        hole = end;
    }
    fill_hole(row, hole, width, fill && hole > 0 ? row[hole - 1] : 0);
}

void sgm_smooth_streaks(const uint16_t *const rows[STREAK_ROWS], int width, float *restrict disparity)
{
    for (int x = 0; x < width; x++) {
        int16_t column[STREAK_ROWS];
#pragma GCC unroll 16
        for (int i = 0; i < STREAK_ROWS; i++)
            column[i] = (int16_t)rows[i][x];
            /* Half a bubble sort leaves the median in the middle. */
#pragma GCC unroll 16
        for (int end = STREAK_ROWS - 1; end >= STREAK_ROWS / 2; end--)
#pragma GCC unroll 16
            for (int i = 0; i < end; i++) {
                int16_t low = lesser(column[i], column[i + 1]);
                column[i + 1] = greater(column[i], column[i + 1]);
                column[i] = low;
            }
        int16_t median = column[STREAK_ROWS / 2];
        disparity[x] = (float)median / SUBPIXELS;
    }
}
