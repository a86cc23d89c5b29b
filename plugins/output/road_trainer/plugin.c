#include "stages.h"

#include <camber/memory.h>
#include <camber/plugin.h>

typedef struct {
    const char *file;
    training_options options;
    cmb_messages cues;
    const cmb_ground *ground;
    const cmb_true_image *truth;
    cmb_road_model model;
    example *frames;
    size_t count;
} trainer;

/* The model is for the layers of all wired cues. */
static cmb_status take_layers(trainer *self, const cmb_host *host)
{
    cmb_road_model *model = &self->model;
    for (const cmb_message *input = self->cues.items; input < self->cues.items + self->cues.count; input++) {
        const cmb_cue *cue = input->data;
        for (size_t i = 0; cue && i < cue->count; i++) {
            const cmb_raster *layer = &cue->layers[i];
            if (!layer->name || !*layer->name || strpbrk(layer->name, " \t\n") || !(layer->low < layer->high))
                return cmb_refuse(host, "%s: a layer needs a name of one word, and a range", input->node);
            if (model->layer_count == CMB_MOST_MODEL_LAYERS)
                return cmb_refuse(host, "the cues have more than %d layers", CMB_MOST_MODEL_LAYERS);
            model->layers[model->layer_count++] =
                (cmb_model_layer){cmb_copy_text(layer->name), layer->low, layer->high};
        }
    }
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    const trainer *self = state;
    host->announce(host, self->file);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    trainer *self = state;
    cmb_status status = self->model.layer_count ? CMB_OK : take_layers(self, host);
    const cmb_raster *label = &self->truth->road;
    if (status != CMB_OK || label->width != self->ground->width || label->height != self->ground->height ||
        cmb_road_model_lacks(&self->model, self->cues))
        return status;
    CMB_RESERVE(self->frames, self->count + 1);
    example *frame = &self->frames[self->count++];
    float seen[CMB_CUE_CELLS];
    cmb_cue_seen(self->ground, seen);
    frame->features = CMB_NEW(uint8_t, cmb_first_stage_size(&self->model) * CMB_CUE_CELLS);
    cmb_first_stage_features(frame->features, &self->model, self->cues, seen, host);
    label_example(frame, label, self->ground, seen);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    trainer *self = state;
    host->metric(host, "frames", (double)self->count);
    if (self->count < (size_t)self->options.folds)
        return cmb_refuse(host, "%zu frames have labels in gt_image_2 and every cue, but %d are needed",
                          self->count, self->options.folds);
    FILE *file = host->create(host, self->file);
    if (!file)
        return CMB_FAILED;
    cmb_error error = {0};
    self->options.boosting.seed = host->seed;
    if (!train_stages(&self->model, self->frames, self->count, &self->options, host, &error))
        return cmb_fail(host, "%s", error.text);
    cmb_road_model_write(&self->model, file);
    return host->close(host, file);
}

static void destroy(void *state)
{
    trainer *self = state;
    for (size_t i = 0; i < self->count; i++)
        free(self->frames[i].features);
    free(self->frames);
    cmb_road_model_free(&self->model);
}

CMB_PLUGIN(
    trainer, "output.road_trainer",
    "Trains a model for detection.boosted on the frames that have labels and every wired cue.",
    CMB_PARAMS(
        CMB_TEXT(trainer, file, "road.model", "the model's name in the output folder"),
        CMB_INT(trainer, options.first_trees, 60, 1, 5000, "", "for road, and as many for its boundary"),
        CMB_INT(trainer, options.second_trees, 200, 0, 5000, "", "with none, there is no second stage"),
        CMB_INT(trainer, options.boosting.depth, 6, 1, CMB_FOREST_DEPTH, "", "of a tree"),
        CMB_REAL(trainer, options.boosting.learning, 18, 0.1, 1000, "",
                 "the learning rate times the number of trees"),
        CMB_REAL(trainer, options.boosting.least_weight, 25, 0, 1e6, "",
                 "of a leaf, and the penalty on its value"),
        CMB_REAL(trainer, options.boosting.feature_share, 0.2, 0.01, 1, "",
                 "that each split may choose from"),
        CMB_REAL(trainer, options.sampling, 0.2, 0.001, 1, "",
                 "the share of the hard cells that is learnt from"),
        CMB_INT(trainer, options.run, 40, 1, 1e6, "", "so many frames in a row look alike, and share a fold"),
        CMB_INT(trainer, options.folds, 3, 2, 20, "", "for the first stage's verdicts on unseen frames")),
    CMB_INPUTS(CMB_MANY(trainer, cues, cmb_cue), CMB_PORT(trainer, ground, cmb_ground),
               CMB_TRUTH(trainer, truth, cmb_true_image)),
    CMB_METRICS(CMB_METRIC("frames", "", "that it learnt from")), .start = start, .step = step,
    .finish = finish, .destroy = destroy);
