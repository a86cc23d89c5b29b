#include "planes.h"

#include <camber/simd.h>
#include <string.h>

/* The patch that is taken for a sample of road: 6.8 to 10 m ahead, and 1 m to each side. */
enum { AHEAD_FIRST_ROW = ROWS - 12, AHEAD_END_ROW = ROWS - 4, AHEAD_REACH = 5 };

typedef struct {
    uint8_t *features;
    const cmb_road_model *model;
    cmb_messages cues;
} description;

size_t cmb_first_stage_size(const cmb_road_model *model)
{
    return PLACE_PLANES + model->layer_count * LAYER_PLANES;
}

static float mean_ahead(const float *values)
{
    float sum = 0;
    for (int row = AHEAD_FIRST_ROW; row < AHEAD_END_ROW; row++)
        for (int column = HALF - AHEAD_REACH; column < HALF + AHEAD_REACH; column++)
            sum += values[row * COLUMNS + column];
    return sum / ((AHEAD_END_ROW - AHEAD_FIRST_ROW) * 2 * AHEAD_REACH);
}

CMB_KERNEL void describe_layer(const description *work, size_t index)
{
    const cmb_model_layer *layer = &work->model->layers[index];
    const float *values = cmb_cues_layer(work->cues, layer->name);
    uint8_t *planes = layer_planes(work->features, index);

    /* Once within its range, a wild value or a NaN can spoil no neighbour. */
    float steps[CELLS], blurred[CELLS], low = layer->low, scale = 255 / (layer->high - layer->low);
    for (int cell = 0; cell < CELLS; cell++) {
        float step = (values[cell] - low) * scale;
        steps[cell] = step > 0 ? step : 0;
    }
    for (int cell = 0; cell < CELLS; cell++)
        steps[cell] = steps[cell] < 255 ? steps[cell] : 255;
    store_plane(planes + PLAIN * CELLS, steps, 0, 1);
    cmb_cue_blur(blurred, steps, 2, 1);
    store_plane(planes + NEARBY * CELLS, blurred, 0, 1);
    store_plane(planes + AGAINST_AHEAD * CELLS, blurred, mean_ahead(steps) - 128, 1);
    cmb_cue_blur(blurred, blurred, 4, 4);
    store_plane(planes + AROUND * CELLS, blurred, 0, 1);
}

CMB_AVX2 static void describe_layer_avx2(const description *work, size_t index)
{
    describe_layer(work, index);
}

static void describe_task(void *context, size_t index, unsigned worker)
{
    (void)worker;
    if (cmb_has_avx2())
        describe_layer_avx2(context, index);
    else
        describe_layer(context, index);
}

void cmb_first_stage_features(uint8_t *features, const cmb_road_model *model, cmb_messages cues,
                              const float *seen, const cmb_host *host)
{
    store_plane(features + SEEN * CELLS, seen, 0, 1);
    for (int cell = 0; cell < CELLS; cell++) {
        int column = cell % COLUMNS;
        features[RANGE * CELLS + cell] = (uint8_t)(ROWS - 1 - cell / COLUMNS);
        features[COLUMN * CELLS + cell] = (uint8_t)column;
        features[SIDEWAYS * CELLS + cell] = (uint8_t)(column < HALF ? HALF - 1 - column : column - HALF);
    }
    description work = {features, model, cues};
    host->parallel_for(host, model->layer_count, describe_task, &work);
}

enum { MOST_GATHERED = 512 }; /* features */

typedef struct {
    float *probability;
    const cmb_forest *forest;
    const uint8_t *features;
    size_t feature_count;
} classification;

static void classify_block(void *context, size_t block, unsigned worker)
{
    (void)worker;
    const classification *work = context;
    float *values = work->probability + block * CMB_FOREST_BLOCK;

    /* Planes lie a multiple of 1024 bytes apart, and so would compete for a few lines of the cache. */
    _Alignas(64) uint8_t gathered[MOST_GATHERED][CMB_FOREST_BLOCK];
    const uint8_t *features = work->features + block * CMB_FOREST_BLOCK;
    bool fits = work->feature_count <= MOST_GATHERED;
    for (size_t i = 0; fits && i < work->feature_count; i++)
        memcpy(gathered[i], features + i * CELLS, CMB_FOREST_BLOCK);
    cmb_forest_score(work->forest, fits ? gathered[0] : features, fits ? CMB_FOREST_BLOCK : CELLS, true,
                     values);
    for (int i = 0; i < CMB_FOREST_BLOCK; i++)
        values[i] = 1 / (1 + expf(-values[i]));
}

void cmb_classify_cells(float *probability, const cmb_forest *forest, const uint8_t *features,
                        const cmb_host *host)
{
    classification work = {probability, forest, features, 0};
    for (size_t i = 0; i < forest->tree_count << forest->depth; i++)
        if (forest->splits[i].feature >= work.feature_count)
            work.feature_count = forest->splits[i].feature + 1U;
    host->parallel_for(host, CELLS / CMB_FOREST_BLOCK, classify_block, &work);
}
