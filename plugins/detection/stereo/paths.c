/* The portable path. paths_avx2.c gives the same bytes. */
#include "sgm.h"

#include <string.h>

static uint8_t least(uint8_t a, uint8_t b)
{
    return a < b ? a : b;
}

static uint8_t add_saturating(uint8_t a, uint8_t b)
{
    return (uint8_t)(a + least(b, (uint8_t)~a));
}

static uint8_t least_of(const uint8_t *values, int count)
{
    uint8_t found = UINT8_MAX;
    for (int i = 0; i < count; i++)
        found = least(found, values[i]);
    return found;
}

static void hamming_costs(const sgm_row *row, int x, uint8_t *restrict costs)
{
    int count = row->disparities;
    memset(costs, 0, (size_t)count);
    for (int nibble = 0; nibble < CENSUS_NIBBLES; nibble++) {
        const uint8_t *right = row->right[nibble] + (row->width - 1 - x);
        uint8_t left = row->left[nibble][x];
        for (int d = 0; d < count; d++) {
            uint8_t differ = left ^ right[d], pairs = differ - ((differ >> 1) & 5);
            costs[d] += (pairs & 3) + (pairs >> 2);
        }
    }
}

/* Equation (13) of Hirschmüller, with the least cost taken off at once. */
static void extend_path(const sgm_row *row, uint8_t *restrict path, const uint8_t *restrict costs,
                        uint8_t large_penalty)
{
    int count = row->disparities;
    uint8_t before[MOST_DISPARITIES + 2], small_penalty = (uint8_t)row->small_penalty;
    before[0] = before[count + 1] = UINT8_MAX;
    memcpy(before + 1, path, (size_t)count);
    for (int d = 0; d < count; d++) {
        uint8_t stepped = add_saturating(least(before[d], before[d + 2]), small_penalty);
        path[d] = add_saturating(costs[d], least(least(before[d + 1], stepped), large_penalty));
    }
    uint8_t lowest = least_of(path, count);
    for (int d = 0; d < count; d++)
        path[d] -= lowest;
}

void sgm_match_row(const sgm_row *row)
{
    int count = row->disparities;
    uint8_t across[MOST_DISPARITIES] = {0};
    for (int x = 0; x < row->width; x++) {
        uint8_t *costs = row->costs + x * count, *sums = row->sums + x * count;
        uint8_t *from_above = row->from_above + x * count;
        hamming_costs(row, x, costs);
        extend_path(row, across, costs, row->penalty_across[x]);
        extend_path(row, from_above, costs, row->penalty_down[x]);
        for (int d = 0; d < count; d++)
            sums[d] = add_saturating(across[d], from_above[d]);
    }

    memset(across, 0, sizeof across);
    for (int x = row->width - 1; x >= 0 && !row->is_run_up; x--) {
        uint8_t *sums = row->sums + x * count;
        extend_path(row, across, row->costs + x * count, row->penalty_across[x + 1]);
        for (int d = 0; d < count; d++)
            sums[d] = add_saturating(sums[d], across[d]);
        int best = (int)((const uint8_t *)memchr(sums, least_of(sums, count), (size_t)count) - sums);
        row->matches[x] = sgm_match_at(sums, best, count);
    }
}
