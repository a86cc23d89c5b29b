#include <camber/forest.h>
#include <camber/memory.h>
#include <math.h>

enum { MOST_TREES = 100000 };

size_t cmb_forest_grow(cmb_forest *forest)
{
    size_t size = (size_t)1 << forest->depth, first = forest->tree_count++ * size;
    CMB_RESERVE(forest->splits, first + size);
    CMB_RESERVE(forest->leaves, first + size);
    for (size_t i = first; i < first + size; i++) {
        forest->splits[i] = (cmb_split){0, UINT8_MAX};
        forest->leaves[i] = 0;
    }
    return first;
}

void cmb_forest_free(cmb_forest *forest)
{
    free(forest->splits);
    free(forest->leaves);
    *forest = (cmb_forest){0};
}

void cmb_forest_write(const cmb_forest *forest, FILE *file)
{
    size_t size = (size_t)1 << forest->depth;
    fprintf(file, "forest %zu %d\n", forest->tree_count, forest->depth);
    for (size_t first = 0; first < forest->tree_count * size; first += size) {
        for (size_t i = first + 1; i < first + size; i++)
            fprintf(file, "%d:%d ", forest->splits[i].feature, forest->splits[i].threshold);
        for (size_t i = first; i < first + size; i++)
            fprintf(file, "%.6g%c", forest->leaves[i], i + 1 < first + size ? ' ' : '\n');
    }
}

static bool take_integer(char **rest, int64_t low, int64_t high, int64_t *value)
{
    const char *word = *rest ? cmb_next_word(rest, ": \t") : NULL;
    return word && cmb_parse_integer(word, value) && *value >= low && *value <= high;
}

static bool read_tree(cmb_forest *forest, cmb_text *text, size_t feature_count, cmb_error *error)
{
    char *line = cmb_text_line(text);
    if (!line)
        return cmb_error_at(error, text->path, text->line, "the file ends within a forest");
    size_t size = (size_t)1 << forest->depth, first = cmb_forest_grow(forest);
    for (size_t i = 1; i < size; i++) {
        int64_t feature, threshold;
        if (!take_integer(&line, 0, (int64_t)feature_count - 1, &feature) ||
            !take_integer(&line, 0, UINT8_MAX, &threshold))
            return cmb_error_at(error, text->path, text->line,
                                "split %zu is not one of %zu features with a threshold up to 255", i,
                                feature_count);
        forest->splits[first + i] = (cmb_split){(uint16_t)feature, (uint8_t)threshold};
    }
    for (size_t i = 0; i < size; i++) {
        const char *word = cmb_next_word(&line, " \t");
        double leaf;
        if (!word || !cmb_parse_number(word, &leaf) || fabs(leaf) > 1e6)
            return cmb_error_at(error, text->path, text->line,
                                "leaf %zu is missing, or is not a number within ±1e6", i + 1);
        forest->leaves[first + i] = (float)leaf;
    }
    return !cmb_next_word(&line, " \t") ||
           cmb_error_at(error, text->path, text->line, "the tree has too many numbers");
}

bool cmb_forest_read(cmb_forest *forest, cmb_text *text, size_t feature_count, cmb_error *error)
{
    char *line = cmb_text_line(text);
    const char *keyword = line ? cmb_next_word(&line, " \t") : NULL;
    int64_t trees, depth;
    if (!keyword || strcmp(keyword, "forest") != 0 || !take_integer(&line, 0, MOST_TREES, &trees) ||
        !take_integer(&line, 1, CMB_FOREST_DEPTH, &depth))
        return cmb_error_at(error, text->path, text->line,
                            "expected 'forest TREES DEPTH', with a depth up to %d", CMB_FOREST_DEPTH);
    forest->depth = (int)depth;
    while (forest->tree_count < (size_t)trees)
        if (!read_tree(forest, text, feature_count, error))
            return false;
    return true;
}
