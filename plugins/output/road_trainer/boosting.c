#include "boosting.h"

#include <camber/memory.h>
#include <math.h>
#include <xgboost/c_api.h>

#define FASTEST_RATE 0.5

/* In XGBoost's dump a node is a line, as deeply indented as it is deep, and its left branch comes first:
 * "3:[f12<34.5] yes=7,no=8,missing=7" or "7:leaf=0.25". Returns the text after the branch. */
static const char *take_branch(const char *dump, size_t node, size_t size, cmb_split *splits, float *leaves)
{
    const char *content = strchr(dump, ':') + 1, *rest = strchr(content, '\n') + 1;
    if (*content == '[') {
        char *threshold;
        splits[node].feature = (uint16_t)strtol(content + strlen("[f"), &threshold, 10);
        splits[node].threshold = (uint8_t)fmin(fmax(ceil(strtod(threshold + 1, NULL)) - 1, 0), UINT8_MAX);
        return take_branch(take_branch(rest, 2 * node, size, splits, leaves), 2 * node + 1, size, splits,
                           leaves);
    }
    while (node < size)
        node *= 2;
    leaves[node - size] = strtof(content + strlen("leaf="), NULL);
    return rest;
}

static bool take_trees(cmb_forest *forest, BoosterHandle booster)
{
    bst_ulong count;
    const char **dumps;
    if (XGBoosterDumpModel(booster, "", false, &count, &dumps))
        return false;
    for (size_t tree = 0; tree < count; tree++) {
        size_t first = cmb_forest_grow(forest);
        take_branch(dumps[tree], 1, (size_t)1 << forest->depth, forest->splits + first,
                    forest->leaves + first);
    }
    return true;
}

static bool make_matrix(DMatrixHandle *matrix, const samples *data)
{
    char *layout =
        cmb_format("{\"data\": [%ju, true], \"shape\": [%zu, %zu], \"typestr\": \"|u1\", \"version\": 3}",
                   (uintmax_t)(uintptr_t)data->features, data->count, data->feature_count);
    bool failed = XGDMatrixCreateFromDense(layout, "{\"missing\": -1.0, \"nthread\": 1}", matrix) ||
                  XGDMatrixSetFloatInfo(*matrix, "label", data->labels, data->count) ||
                  XGDMatrixSetFloatInfo(*matrix, "weight", data->weights, data->count);
    free(layout);
    return !failed;
}

static bool set_options(BoosterHandle booster, const boosting_options *options)
{
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"nthread", 1},
                   {"base_score", 0.5},
                   {"max_bin", 64},
                   {"subsample", 0.5},
                   {"max_depth", options->depth},
                   {"eta", fmin(options->learning / options->trees, FASTEST_RATE)},
                   {"min_child_weight", options->least_weight},
                   {"lambda", options->least_weight},
                   {"colsample_bynode", options->feature_share},
                   {"seed", (double)(options->seed % INT32_MAX)}};
    bool failed = XGBoosterSetParam(booster, "objective", "binary:logistic") ||
                  XGBoosterSetParam(booster, "tree_method", "hist");
    for (size_t i = 0; i < CMB_COUNT(numbers) && !failed; i++) {
        char value[32];
        snprintf(value, sizeof value, "%.12g", numbers[i].value);
        failed = XGBoosterSetParam(booster, numbers[i].name, value);
    }
    return !failed;
}

bool boost(cmb_forest *forest, const samples *data, const boosting_options *options, tree_report *report,
           void *context, cmb_error *error)
{
    forest->depth = options->depth;
    if (!options->trees)
        return true;
    if (!data->count)
        return cmb_error_at(error, NULL, 0, "no labelled cell is in view");
    DMatrixHandle matrix = NULL;
    BoosterHandle booster = NULL;
    bool sound =
        make_matrix(&matrix, data) && !XGBoosterCreate(&matrix, 1, &booster) && set_options(booster, options);
    for (int tree = 0; tree < options->trees && sound; tree++) {
        sound = !XGBoosterUpdateOneIter(booster, tree, matrix);
        if (report)
            report(context);
    }
    if (!sound || !take_trees(forest, booster))
        cmb_error_record(error, NULL, 0, "XGBoost: %s", XGBGetLastError());
    if (booster)
        XGBoosterFree(booster);
    if (matrix)
        XGDMatrixFree(matrix);
    return !cmb_failed(error);
}

void free_samples(samples *data)
{
    free(data->features);
    free(data->labels);
    free(data->weights);
}
