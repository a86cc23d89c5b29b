/* The leaves that a block of samples reaches, summed over the trees. */
#include <camber/forest.h>
#include <camber/simd.h>
#include <string.h>

enum { BLOCK = CMB_FOREST_BLOCK };

CMB_KERNEL void choose(uint8_t *restrict chosen, const uint8_t *restrict values, uint8_t threshold,
                       const uint8_t *restrict left, const uint8_t *restrict right)
{
#pragma GCC unroll 4
    for (int i = 0; i < BLOCK; i++) {
        uint8_t if_left = left[i], if_right = right[i];
        chosen[i] = values[i] <= threshold ? if_left : if_right;
    }
}

CMB_KERNEL void add_leaves(float *restrict scores, const float *leaves, const uint8_t *reached)
{
#pragma GCC unroll 8
    for (int i = 0; i < BLOCK; i++)
        scores[i] += leaves[reached[i]];
}

/* Works from the leaves up: at each split, which leaf would each sample reach from here? */
static void score(const cmb_forest *forest, const uint8_t *features, size_t stride, float *restrict scores)
{
    size_t size = (size_t)1 << forest->depth;
    _Alignas(32) uint8_t reached[1 << CMB_FOREST_DEPTH][BLOCK];
    memset(scores, 0, BLOCK * sizeof *scores);
    memset(reached[1], 0, BLOCK);
    for (size_t tree = 0; tree < forest->tree_count; tree++) {
        const cmb_split *splits = forest->splits + tree * size;
        for (size_t node = size - 1; node >= size / 2; node--) {
            const uint8_t *values = features + splits[node].feature * stride;
            uint8_t threshold = splits[node].threshold, right = (uint8_t)(2 * node + 1 - size);
#pragma GCC unroll 4
            for (int i = 0; i < BLOCK; i++)
                reached[node][i] = right - (values[i] <= threshold);
        }
        for (size_t node = size / 2 - 1; node > 0; node--)
            choose(reached[node], features + splits[node].feature * stride, splits[node].threshold,
                   reached[2 * node], reached[2 * node + 1]);
        add_leaves(scores, forest->leaves + tree * size, reached[1]);
    }
}

#ifdef __x86_64__
#include <immintrin.h>

enum { VECTORS = BLOCK / 32, TWIG_DEPTH = 3 };

/* A byte for each sample. */
typedef struct {
    __m256i parts[VECTORS];
} lanes;

typedef struct {
    const cmb_split *splits;
    const uint8_t *features;
    size_t stride, size;
    lanes reached;
} descent;

#define FOR_EACH_VECTOR(i) _Pragma("GCC unroll 4") for (int i = 0; i < VECTORS; i++)

CMB_AVX2 CMB_KERNEL lanes go_left(const descent *walk, size_t node)
{
    const __m256i *values = (const __m256i *)(walk->features + walk->splits[node].feature * walk->stride);
    __m256i threshold = _mm256_set1_epi8((char)walk->splits[node].threshold);
    lanes left;
    FOR_EACH_VECTOR(i)
    left.parts[i] = _mm256_cmpeq_epi8(_mm256_max_epu8(threshold, _mm256_loadu_si256(values + i)), threshold);
    return left;
}

/* Under a split, as far below the last of its leaves as each sample ends; at most 0. */
CMB_AVX2 CMB_KERNEL lanes join_sides(const descent *walk, size_t node, lanes left, lanes right,
                                     char leaves_a_side)
{
    lanes is_left = go_left(walk, node);
    FOR_EACH_VECTOR(i)
    left.parts[i] = _mm256_blendv_epi8(
        right.parts[i], _mm256_sub_epi8(left.parts[i], _mm256_set1_epi8(leaves_a_side)), is_left.parts[i]);
    return left;
}

CMB_AVX2 CMB_KERNEL lanes two_levels(const descent *walk, size_t node)
{
    return join_sides(walk, node, go_left(walk, 2 * node), go_left(walk, 2 * node + 1), 2);
}

/* Neighbouring samples are alike, so most twigs are reached by none, and are passed over. */
CMB_AVX2 static void descend(descent *walk, size_t node, const lanes *here)
{
    if (node << TWIG_DEPTH >= walk->size) {
        lanes leaves = join_sides(walk, node, two_levels(walk, 2 * node), two_levels(walk, 2 * node + 1), 4);
        __m256i last = _mm256_set1_epi8((char)(((node + 1) << TWIG_DEPTH) - 1 - walk->size));
        FOR_EACH_VECTOR(i)
        walk->reached.parts[i] = _mm256_blendv_epi8(walk->reached.parts[i],
                                                    _mm256_add_epi8(leaves.parts[i], last), here->parts[i]);
        return;
    }
    lanes left = go_left(walk, node), right;
    __m256i any_left = _mm256_setzero_si256(), any_right = any_left;
    FOR_EACH_VECTOR(i)
    {
        any_right =
            _mm256_or_si256(any_right, right.parts[i] = _mm256_andnot_si256(left.parts[i], here->parts[i]));
        any_left = _mm256_or_si256(any_left, left.parts[i] = _mm256_and_si256(left.parts[i], here->parts[i]));
    }
    if (_mm256_movemask_epi8(any_left))
        descend(walk, 2 * node, &left);
    if (_mm256_movemask_epi8(any_right))
        descend(walk, 2 * node + 1, &right);
}

CMB_AVX2 static void score_avx2(const cmb_forest *forest, const uint8_t *features, size_t stride,
                                float *restrict scores)
{
    descent walk = {.features = features, .stride = stride, .size = (size_t)1 << forest->depth};
    lanes all;
    memset(&all, UINT8_MAX, sizeof all);
    memset(scores, 0, BLOCK * sizeof *scores);
    for (size_t tree = 0; tree < forest->tree_count; tree++) {
        walk.splits = forest->splits + tree * walk.size;
        descend(&walk, 1, &all);
        add_leaves(scores, forest->leaves + tree * walk.size, (const uint8_t *)&walk.reached);
    }
}
#endif

void cmb_forest_score(const cmb_forest *forest, const uint8_t *features, size_t stride, bool simd,
                      float *scores)
{
#ifdef __x86_64__
    if (simd && cmb_has_avx2() && forest->depth >= TWIG_DEPTH) {
        score_avx2(forest, features, stride, scores);
        return;
    }
#endif
    (void)simd;
    score(forest, features, stride, scores);
}
