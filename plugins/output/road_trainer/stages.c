/* The second stage must learn from the mistakes that the first makes on frames it has not seen. So the first
 * is also trained once for each fold of the frames, without that fold (Wolpert 1992). */
#include "stages.h"

#include <camber/memory.h>
#include <camber/random.h>

enum { ROAD, BOUNDARY, TARGETS };
enum { CELLS = CMB_CUE_CELLS };
#define EASY_SHARE 0.1 /* how often a plain cell is drawn, beside a hard one */

typedef struct {
    cmb_forest forest;
    cmb_error error;
} outcome;

typedef struct {
    cmb_road_model *model;
    example *frames;
    size_t count;
    const training_options *options;
    const cmb_host *host;
    outcome *outcomes; /* by fold and target; the last fold leaves nothing out */
    int trees;         /* of the second stage so far */
} training;

void label_example(example *frame, const cmb_raster *label, const cmb_ground *ground, const float *seen)
{
    for (int row = 0; row < CMB_CUE_ROWS; row++) {
        cmb_patch patches[CMB_CUE_COLUMNS];
        cmb_cue_patches(ground, row, patches);
        for (int column = 0, cell = row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
            cmb_patch patch = patches[column];
            int road = 0, labelled = 0;
            for (int y = patch.top; y < patch.bottom; y++)
                for (int x = patch.left; x < patch.right; x++) {
                    road += label->values[(size_t)y * label->width + (size_t)x] > 0;
                    labelled += label->values[(size_t)y * label->width + (size_t)x] >= 0;
                }
            frame->road[cell] = labelled && seen[cell] > 0 ? (float)road / (float)labelled : -1;
        }
    }
    for (int cell = 0; cell < CELLS; cell++) {
        int row = cell / CMB_CUE_COLUMNS, column = cell % CMB_CUE_COLUMNS;
        float left = cmb_cue_at(frame->road, row, column - 1),
              right = cmb_cue_at(frame->road, row, column + 1);
        float far = cmb_cue_at(frame->road, row - 1, column), near = cmb_cue_at(frame->road, row + 1, column);
        bool labelled = fminf(fminf(left, right), fminf(far, near)) >= 0;
        frame->boundary[cell] = labelled ? fmaxf(fabsf(left - right), fabsf(far - near)) : -1;
    }
}

static size_t fold_of(const training *work, size_t frame)
{
    size_t folds = (size_t)work->options->folds, run = (size_t)work->options->run;
    return frame / (run * folds < work->count ? run : work->count / folds) % folds;
}

/* Draws hard cells more often than plain ones, and weighs them less to make up for it. */
static void draw_samples(samples *data, const training *work, size_t frame, const uint8_t *features,
                         const float *labels, const float *hardness)
{
    cmb_random random = cmb_random_stream(work->options->boosting.seed + data->feature_count, frame);
    for (size_t cell = 0; cell < CELLS; cell++) {
        double share = cmb_clamp(EASY_SHARE + hardness[cell], 0, 1);
        if (!cmb_random_chance(&random, work->options->sampling * share) || labels[cell] < 0)
            continue;
        size_t sample = data->count++;
        CMB_RESERVE(data->features, data->count * data->feature_count);
        CMB_RESERVE(data->labels, data->count)[sample] = labels[cell];
        CMB_RESERVE(data->weights, data->count)[sample] = (float)(1 / share);
        for (size_t feature = 0; feature < data->feature_count; feature++)
            data->features[sample * data->feature_count + feature] = features[feature * CELLS + cell];
    }
}

static void near_boundary(const example *frame, float *nearness)
{
    for (size_t cell = 0; cell < CELLS; cell++)
        nearness[cell] = fmaxf(frame->boundary[cell], 0);
    cmb_cue_blur(nearness, nearness, 1, 3);
}

static void train_first_stage(void *context, size_t job, unsigned worker)
{
    (void)worker;
    const training *work = context;
    samples data = {.feature_count = cmb_first_stage_size(work->model)};
    for (size_t i = 0; i < work->count; i++) {
        float hardness[CELLS];
        near_boundary(&work->frames[i], hardness);
        if (fold_of(work, i) != job / TARGETS)
            draw_samples(&data, work, i, work->frames[i].features,
                         job % TARGETS == ROAD ? work->frames[i].road : work->frames[i].boundary, hardness);
    }
    boosting_options options = work->options->boosting;
    options.trees = work->options->first_trees;
    boost(&work->outcomes[job].forest, &data, &options, NULL, NULL, &work->outcomes[job].error);
    free_samples(&data);
}

static void report_tree(void *context)
{
    training *work = context;
    work->host->progress(work->host, 0.5 + 0.5 * ++work->trees / work->options->second_trees);
}

static bool train_second_stage(training *work, cmb_error *error)
{
    samples data = {.feature_count = cmb_second_stage_size(work->model)};
    uint8_t *features = CMB_NEW(uint8_t, data.feature_count * CELLS);
    for (size_t i = 0; i < work->count; i++) {
        const example *frame = &work->frames[i];
        memcpy(features, frame->features, cmb_first_stage_size(work->model) * CELLS);
        const outcome *unseen = &work->outcomes[fold_of(work, i) * TARGETS];
        float road[CELLS], boundary[CELLS], hardness[CELLS];
        cmb_classify_cells(road, &unseen[ROAD].forest, frame->features, work->host);
        cmb_classify_cells(boundary, &unseen[BOUNDARY].forest, frame->features, work->host);
        cmb_second_stage_features(features, work->model, road, boundary, work->host);
        for (size_t cell = 0; cell < CELLS; cell++)
            hardness[cell] = fabsf(road[cell] - frame->road[cell]) + road[cell] * (1 - road[cell]);
        draw_samples(&data, work, i, features, frame->road, hardness);
    }
    free(features);
    boosting_options options = work->options->boosting;
    options.trees = work->options->second_trees;
    bool trained = boost(&work->model->second, &data, &options, report_tree, work, error);
    free_samples(&data);
    return trained;
}

bool train_stages(cmb_road_model *model, example *frames, size_t count, const training_options *options,
                  const cmb_host *host, cmb_error *error)
{
    size_t jobs = ((size_t)options->folds + 1) * TARGETS;
    training work = {model, frames, count, options, host, CMB_NEW(outcome, jobs), 0};
    cmb_inform(host, "training the first stage on %zu frames, %d times", count, options->folds + 1);
    host->progress(host, 0);
    host->parallel_for(host, jobs, train_first_stage, &work);
    for (size_t job = 0; job < jobs; job++)
        if (cmb_failed(&work.outcomes[job].error))
            *error = work.outcomes[job].error;
    if (!cmb_failed(error)) {
        cmb_inform(host, "training the second stage");
        train_second_stage(&work, error);
    }
    model->road = work.outcomes[jobs - TARGETS + ROAD].forest;
    model->boundary = work.outcomes[jobs - TARGETS + BOUNDARY].forest;
    for (size_t job = 0; job < jobs - TARGETS; job++)
        cmb_forest_free(&work.outcomes[job].forest);
    free(work.outcomes);
    return !cmb_failed(error);
}
