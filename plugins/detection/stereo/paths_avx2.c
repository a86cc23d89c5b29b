/* paths.c in AVX2: a pixel's costs are a few vectors of 32 bytes. */
#include "sgm.h"

#include <camber/simd.h>

#ifdef __x86_64__
#include <immintrin.h>

enum {
    MOST_BLOCKS = MOST_DISPARITIES / DISPARITY_BLOCK,
    PATH_BLOCKS = MOST_BLOCKS + 1 /* a wall ends a path */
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

/* distances[a] holds the Hamming distance from the nibble a to each other, in both halves. */
CMB_AVX2 CMB_KERNEL void hamming_costs(const sgm_row *row, int x, const __m256i distances[16], __m256i *costs,
                                       int blocks)
{
    FOR_EACH_BLOCK(i, blocks)
    costs[i] = _mm256_setzero_si256();
#pragma GCC unroll 8
    for (int nibble = 0; nibble < CENSUS_NIBBLES; nibble++) {
        const uint8_t *right = row->right[nibble] + (row->width - 1 - x);
        __m256i distance = distances[row->left[nibble][x]];
        FOR_EACH_BLOCK(i, blocks)
        costs[i] = _mm256_add_epi8(costs[i], _mm256_shuffle_epi8(distance, load(right, i)));
    }
}

CMB_AVX2 CMB_KERNEL void extend_path(__m256i *path, const __m256i *costs, __m256i small_penalty,
                                     uint8_t large_penalty, int blocks)
{
    __m256i wall = _mm256_set1_epi8(-1), jumped = _mm256_set1_epi8((char)large_penalty);
    path[blocks] = wall;
    __m256i seam_below = _mm256_permute2x128_si256(wall, path[0], 0x21);
    FOR_EACH_BLOCK(i, blocks)
    {
        __m256i seam_above = _mm256_permute2x128_si256(path[i], path[i + 1], 0x21);
        __m256i beside = _mm256_min_epu8(_mm256_alignr_epi8(path[i], seam_below, 15),
                                         _mm256_alignr_epi8(seam_above, path[i], 1));
        __m256i best =
            _mm256_min_epu8(_mm256_min_epu8(path[i], jumped), _mm256_adds_epu8(beside, small_penalty));
        path[i] = _mm256_adds_epu8(costs[i], best);
        seam_below = seam_above;
    }
    __m256i lowest = least_of(path, blocks);
    FOR_EACH_BLOCK(i, blocks)
    path[i] = _mm256_sub_epi8(path[i], lowest);
}

CMB_AVX2 CMB_KERNEL int first_least(const __m256i *sums, int blocks)
{
    __m256i lowest = least_of(sums, blocks);
    int first = 0;
    FOR_EACH_BLOCK(i, blocks)
    {
        int block = blocks - 1 - i;
        uint32_t found = (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(sums[block], lowest));
        int here = block * DISPARITY_BLOCK + __builtin_ctzll(found | UINT64_C(1) << 32);
        first += (here - first) & -(found != 0);
    }
    return first;
}

CMB_AVX2 CMB_KERNEL void pass_rightwards(const sgm_row *row, int blocks)
{
    __m256i bit_counts =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    __m256i nibbles =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    __m256i distances[16], small_penalty = _mm256_set1_epi8((char)row->small_penalty);
    for (char left = 0; left < 16; left++)
        distances[(int)left] =
            _mm256_shuffle_epi8(bit_counts, _mm256_xor_si256(nibbles, _mm256_set1_epi8(left)));

    __m256i across[PATH_BLOCKS] = {0}, from_above[PATH_BLOCKS] = {0}, costs[MOST_BLOCKS] = {0};
    for (int x = 0; x < row->width; x++) {
        hamming_costs(row, x, distances, costs, blocks);
        FOR_EACH_BLOCK(i, blocks)
        from_above[i] = load(row->from_above, x * blocks + i);
        extend_path(across, costs, small_penalty, row->penalty_across[x], blocks);
        extend_path(from_above, costs, small_penalty, row->penalty_down[x], blocks);
        FOR_EACH_BLOCK(i, blocks)
        {
            store(row->costs, x * blocks + i, costs[i]);
            store(row->from_above, x * blocks + i, from_above[i]);
            store(row->sums, x * blocks + i, _mm256_adds_epu8(across[i], from_above[i]));
        }
    }
}

CMB_AVX2 CMB_KERNEL void pass_leftwards(const sgm_row *row, int blocks)
{
    __m256i across[PATH_BLOCKS] = {0}, costs[MOST_BLOCKS] = {0}, sums[MOST_BLOCKS] = {0};
    __m256i small_penalty = _mm256_set1_epi8((char)row->small_penalty);
    int count = blocks * DISPARITY_BLOCK;
    for (int x = row->width - 1; x >= 0; x--) {
        FOR_EACH_BLOCK(i, blocks)
        costs[i] = load(row->costs, x * blocks + i);
        extend_path(across, costs, small_penalty, row->penalty_across[x + 1], blocks);
        FOR_EACH_BLOCK(i, blocks)
        {
            sums[i] = _mm256_adds_epu8(load(row->sums, x * blocks + i), across[i]);
            store(row->sums, x * blocks + i, sums[i]);
        }
        row->matches[x] = sgm_match_at(row->sums + x * count, first_least(sums, blocks), count);
    }
}

CMB_AVX2 void sgm_match_row_avx2(const sgm_row *shared)
{
    /* A copy, which no store of bytes can alias. With the usual count as a constant, paths stay in registers.
     */
    sgm_row row = *shared;
    int blocks = row.disparities / DISPARITY_BLOCK;
    if (blocks == 4) {
        pass_rightwards(&row, 4);
        pass_leftwards(&row, 4);
    } else if (blocks >= 1 && blocks <= MOST_BLOCKS) {
        pass_rightwards(&row, blocks);
        pass_leftwards(&row, blocks);
    }
}
#else
void sgm_match_row_avx2(const sgm_row *row)
{
    sgm_match_row(row);
}
#endif
