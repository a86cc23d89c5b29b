/* Sums of decision trees over features of one byte. The trees are complete, so that many samples take the
 * same steps and a vector holds 32 of them. */
#ifndef CAMBER_FOREST_H
#define CAMBER_FOREST_H

#include <camber/text.h>
#include <stdio.h>

CMB_BEGIN_DECLS

enum { CMB_FOREST_DEPTH = 8, CMB_FOREST_BLOCK = 128 };

/* A sample goes right if its feature exceeds the threshold, and so never at 255. */
typedef struct {
    uint16_t feature;
    uint8_t threshold;
} cmb_split;

/* Each tree has 2^depth splits and as many leaves. The root is split 1, and the children of n are 2n and 2n
 * + 1. */
typedef struct {
    int depth;
    size_t tree_count;
    cmb_split *splits;
    float *leaves;
} cmb_forest;

/* Adds a tree that sends all to its first leaf, of value 0. Returns where its splits and its leaves start. */
size_t cmb_forest_grow(cmb_forest *forest);
void cmb_forest_free(cmb_forest *forest);

/* The sums for CMB_FOREST_BLOCK samples, whose feature f starts at features + f × stride. With `simd` it
 * uses AVX2 where there is some, to the same result. */
void cmb_forest_score(const cmb_forest *forest, const uint8_t *features, size_t stride, bool simd,
                      float *scores);

/* As text: "forest TREES DEPTH", then a line for each tree, of its splits "feature:threshold" and its leaves.
 */
void cmb_forest_write(const cmb_forest *forest, FILE *file);
bool cmb_forest_read(cmb_forest *forest, cmb_text *text, size_t feature_count, cmb_error *error);

CMB_END_DECLS

#endif
