/* paths.c in AVX2: a pixel's costs are a few vectors of 32 bytes. Disparities are dealt out to them in turn,
 * so that each has its neighbours in the same lane of the vectors beside it, and few bytes cross lanes. */
#include "sgm.h"

#include <camber/simd.h>

void sgm_lay_out_lanes(sgm_row *row)
{
    int count = row->disparities, blocks = count / DISPARITY_BLOCK;
    row->pile = row->width / blocks + DISPARITY_BLOCK + 1;
    for (int x = 0; x < row->width + blocks; x++)
        row->places[x] = (uint32_t)(x % blocks * row->pile + x / blocks);
    for (int disparity = 0; disparity < count; disparity++)
        for (int side = 0; side < 2; side++) {
            int other = disparity > 0 && disparity < count - 1 ? disparity + 2 * side - 1 : disparity;
            row->beside[disparity][side] = (uint8_t)(other % blocks * DISPARITY_BLOCK + other / blocks);
        }
}

#ifdef __x86_64__
#include <immintrin.h>

enum {
    MOST_BLOCKS = MOST_DISPARITIES / DISPARITY_BLOCK,
    PATH_BLOCKS = MOST_BLOCKS + 1 /* the last one's neighbours end a path */
};

#define FOR_EACH_BLOCK(i, blocks) _Pragma("GCC unroll 8") for (int i = 0; i < (blocks); i++)

CMB_AVX2 CMB_KERNEL __m256i load(const uint8_t *bytes, int block)
{
    return _mm256_loadu_si256((const __m256i *)bytes + block);
}

CMB_AVX2 CMB_KERNEL void store(uint8_t *bytes, int block, __m256i vector)
{
    _mm256_storeu_si256((__m256i *)bytes + block, vector);
}

/* The least byte, in every lane. */
CMB_AVX2 CMB_KERNEL __m256i least_of(const __m256i *vectors, int blocks)
{
    __m256i all = vectors[0];
    FOR_EACH_BLOCK(i, blocks)
    all = _mm256_min_epu8(all, vectors[i]);
    __m128i half = _mm_min_epu8(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1));
    return _mm256_broadcastb_epi8(_mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16(half, 8))));
}

/* A pile holds every `blocks`th byte of the right census. */
CMB_KERNEL void deal(const uint8_t *restrict census, uint8_t *restrict piles, int size, int blocks)
{
#pragma GCC ivdep
    for (ptrdiff_t place = 0; place < size; place++)
        FOR_EACH_BLOCK(i, blocks)
    piles[i * size + place] = census[place * blocks + i];
}

/* distances[a] holds the Hamming distance from the nibble a to each other, in both halves. */
CMB_AVX2 CMB_KERNEL void hamming_costs(const sgm_row *row, int x, const __m256i distances[16], __m256i *costs,
                                       int blocks, size_t line)
{
    const uint32_t *starts = row->places + (row->width - 1 - x);
    const uint8_t *left = row->left[0] + x, *right = row->dealt;
#pragma GCC unroll 8
    for (int nibble = 0; nibble < CENSUS_NIBBLES; nibble++, left += line, right += line) {
        __m256i distance = distances[*left];
        FOR_EACH_BLOCK(i, blocks)
        {
            /* The compiler would put off plain sums, and run out of registers. */
            __m256i part = _mm256_shuffle_epi8(distance, load(right + starts[i], 0));
            costs[i] = nibble ? _mm256_adds_epu8(costs[i], part) : part;
        }
    }
}

CMB_AVX2 CMB_KERNEL void extend_path(__m256i *path, const __m256i *costs, __m256i small_penalty,
                                     uint8_t large_penalty, int blocks)
{
    __m256i wall = _mm256_set1_epi8(-1), jumped = _mm256_set1_epi8((char)large_penalty);
    __m256i first = path[0], last = path[blocks - 1];
    __m256i below = _mm256_alignr_epi8(last, _mm256_permute2x128_si256(wall, last, 0x21), 15);
    path[blocks] = _mm256_alignr_epi8(_mm256_permute2x128_si256(first, wall, 0x21), first, 1);
    FOR_EACH_BLOCK(i, blocks)
    {
        __m256i beside = _mm256_min_epu8(below, path[i + 1]);
        below = path[i];
        path[i] = _mm256_adds_epu8(costs[i], _mm256_min_epu8(_mm256_min_epu8(below, jumped),
                                                             _mm256_adds_epu8(beside, small_penalty)));
    }
    __m256i lowest = least_of(path, blocks);
    FOR_EACH_BLOCK(i, blocks)
    path[i] = _mm256_sub_epi8(path[i], lowest);
}

CMB_AVX2 CMB_KERNEL void extend_downwards(const sgm_row *row, int x, const __m256i *costs,
                                          __m256i small_penalty, __m256i *path, int blocks)
{
    FOR_EACH_BLOCK(i, blocks)
    path[i] = load(row->from_above, x * blocks + i);
    extend_path(path, costs, small_penalty, row->penalty_down[x], blocks);
    FOR_EACH_BLOCK(i, blocks)
    store(row->from_above, x * blocks + i, path[i]);
}

/* The first lane that holds the least of the sums. */
CMB_AVX2 CMB_KERNEL int best_lane(const __m256i *sums, int blocks)
{
    __m256i all = sums[0];
    FOR_EACH_BLOCK(i, blocks)
    all = _mm256_min_epu8(all, sums[i]);
    return __builtin_ctz((unsigned)_mm256_movemask_epi8(_mm256_cmpeq_epi8(all, least_of(&all, 1))));
}

CMB_KERNEL sgm_match match_in_lane(const sgm_row *row, const uint8_t *sums, size_t lane, int blocks)
{
    size_t best = lane * (size_t)blocks, first = best;
    uint8_t least = sums[lane];
#pragma GCC unroll 8
    for (size_t i = 1; i < (size_t)blocks; i++) {
        uint8_t sum = sums[i * DISPARITY_BLOCK + lane];
        best = sum < least ? first + i : best;
        least = sum < least ? sum : least;
    }
    return (sgm_match){(uint8_t)best, sums[row->beside[best][0]], least, sums[row->beside[best][1]]};
}

CMB_AVX2 CMB_KERNEL void pass_rightwards(const sgm_row *row, int blocks, size_t line)
{
    __m256i bit_counts =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    __m256i nibbles =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    __m256i distances[16], small_penalty = _mm256_set1_epi8((char)row->small_penalty);
    for (char left = 0; left < 16; left++)
        distances[(int)left] =
            _mm256_shuffle_epi8(bit_counts, _mm256_xor_si256(nibbles, _mm256_set1_epi8(left)));
    for (size_t nibble = 0; nibble < CENSUS_NIBBLES; nibble++)
        deal(row->right[nibble], row->dealt + nibble * row->line, row->pile, blocks);

    __m256i path[PATH_BLOCKS] = {0}, costs[MOST_BLOCKS] = {0};
    for (int x = 0; x < row->width && row->is_run_up; x++) {
        hamming_costs(row, x, distances, costs, blocks, line);
        extend_downwards(row, x, costs, small_penalty, path, blocks);
    }
    for (int x = 0; x < row->width && !row->is_run_up; x++) {
        hamming_costs(row, x, distances, costs, blocks, line);
        extend_path(path, costs, small_penalty, row->penalty_across[x], blocks);
        FOR_EACH_BLOCK(i, blocks)
        {
            store(row->costs, x * blocks + i, costs[i]);
            store(row->sums, x * blocks + i, path[i]);
        }
    }
}

/* The path from above goes here, where it fills the waits of the one from the right. */
CMB_AVX2 CMB_KERNEL void pass_leftwards(const sgm_row *row, int blocks)
{
    __m256i across[PATH_BLOCKS] = {0}, costs[MOST_BLOCKS] = {0}, sums[PATH_BLOCKS] = {0};
    __m256i small_penalty = _mm256_set1_epi8((char)row->small_penalty);
    for (int x = row->width - 1; x >= 0; x--) {
        FOR_EACH_BLOCK(i, blocks)
        costs[i] = load(row->costs, x * blocks + i);
        extend_path(across, costs, small_penalty, row->penalty_across[x + 1], blocks);
        extend_downwards(row, x, costs, small_penalty, sums, blocks);
        FOR_EACH_BLOCK(i, blocks)
        {
            sums[i] = _mm256_adds_epu8(_mm256_adds_epu8(load(row->sums, x * blocks + i), sums[i]), across[i]);
            store(row->sums, x * blocks + i, sums[i]);
        }
        row->matches[x].disparity = (uint8_t)best_lane(sums, blocks);
    }
    for (int x = 0; x < row->width; x++)
        row->matches[x] =
            match_in_lane(row, row->sums + x * blocks * DISPARITY_BLOCK, row->matches[x].disparity, blocks);
}

CMB_AVX2 CMB_KERNEL void match_row(const sgm_row *row, int blocks, size_t line)
{
    pass_rightwards(row, blocks, line);
    if (!row->is_run_up)
        pass_leftwards(row, blocks);
}

CMB_AVX2 void sgm_match_row_avx2(const sgm_row *shared)
{
    /* A copy, which no store of bytes can alias. With the usual sizes as constants, all stays in registers.
     */
    sgm_row row = *shared;
    int blocks = row.disparities / DISPARITY_BLOCK;
    if (blocks == 4 && row.line == USUAL_LINE)
        match_row(&row, 4, USUAL_LINE);
    else if (blocks >= 1 && blocks <= MOST_BLOCKS)
        match_row(&row, blocks, row.line);
}
#else
void sgm_match_row_avx2(const sgm_row *row)
{
    sgm_match_row(row);
}
#endif
