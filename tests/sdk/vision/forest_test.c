#include "tests/support/test.h"

#include <camber/forest.h>
#include <camber/random.h>
#include <stdlib.h>

enum { FEATURES = 20, SAMPLES = CMB_FOREST_BLOCK };

static cmb_forest random_forest(cmb_random *random, int depth)
{
    cmb_forest forest = {.depth = depth};
    for (int tree = 0; tree < 10; tree++) {
        size_t first = cmb_forest_grow(&forest);
        for (size_t i = first; i < first + ((size_t)1 << depth); i++) {
            forest.splits[i] = (cmb_split){(uint16_t)cmb_random_below(random, FEATURES),
                                           (uint8_t)cmb_random_below(random, 256)};
            forest.leaves[i] = (float)cmb_random_below(random, 64) / 8 - 4;
        }
    }
    return forest;
}

static float walk(const cmb_forest *forest, const uint8_t *sample)
{
    size_t size = (size_t)1 << forest->depth;
    float sum = 0;
    for (size_t first = 0; first < forest->tree_count * size; first += size) {
        size_t node = 1;
        while (node < size)
            node = 2 * node + (sample[forest->splits[first + node].feature * SAMPLES] >
                               forest->splits[first + node].threshold);
        sum += forest->leaves[first + node - size];
    }
    return sum;
}

static cmb_forest written_and_read(const cmb_forest *forest)
{
    char *bytes;
    size_t size;
    FILE *file = open_memstream(&bytes, &size);
    cmb_forest_write(forest, file);
    fclose(file);
    cmb_forest read = {0};
    cmb_text text;
    cmb_error error = {0};
    EXPECT(cmb_text_open(&text, scratch_text("forest", bytes), &error) &&
           cmb_forest_read(&read, &text, FEATURES, &error));
    cmb_text_close(&text);
    free(bytes);
    return read;
}

TEST(a_forest_scores_as_a_walk_down_each_tree_does)
{
    cmb_random random = {5};
    uint8_t features[FEATURES * SAMPLES];
    for (size_t i = 0; i < sizeof features; i++)
        features[i] = (uint8_t)cmb_random_bits(&random);
    for (int depth = 1; depth <= CMB_FOREST_DEPTH; depth++) {
        cmb_forest forest = random_forest(&random, depth), read = written_and_read(&forest);
        float fast[SAMPLES], plain[SAMPLES];
        cmb_forest_score(&forest, features, SAMPLES, true, fast);
        cmb_forest_score(&read, features, SAMPLES, false, plain);
        for (int i = 0; i < SAMPLES; i++)
            EXPECT(fast[i] == walk(&forest, features + i) && plain[i] == fast[i]);
        cmb_forest_free(&forest);
        cmb_forest_free(&read);
    }
}
