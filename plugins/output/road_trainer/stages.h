/* Trains both stages of the road classifier. */
#ifndef STAGES_H
#define STAGES_H

#include "boosting.h"

#include <camber/road_classifier.h>

/* One labelled frame. Its labels are each cell's share of road or of boundary, or -1. */
typedef struct {
    uint8_t *features; /* of the first stage */
    float road[CMB_CUE_CELLS], boundary[CMB_CUE_CELLS];
} example;

typedef struct {
    boosting_options boosting;
    int first_trees, second_trees, folds, run;
    double sampling;
} training_options;

/* Labels the cells from a label image. */
void label_example(example *frame, const cmb_raster *label, const cmb_ground *ground, const float *seen);

/* Gives the model, which has its layers, its forests. */
bool train_stages(cmb_road_model *model, example *frames, size_t count, const training_options *options,
                  const cmb_host *host, cmb_error *error);

#endif
