/* The two-stage road classifier, as detection.boosted and its trainer share it. The first stage judges each
 * cell by its cues, as road and as the road's boundary; the second adds what rays from the cell meet of those
 * (Fritsch, Kühnl and Kummert 2014). A feature is a plane of CMB_CUE_CELLS bytes. */
#ifndef CAMBER_ROAD_CLASSIFIER_H
#define CAMBER_ROAD_CLASSIFIER_H

#include <camber/cue.h>
#include <camber/forest.h>

CMB_BEGIN_DECLS

enum { CMB_MOST_MODEL_LAYERS = 128 };

typedef struct {
    char *name;
    float low, high;
} cmb_model_layer;

typedef struct {
    cmb_model_layer layers[CMB_MOST_MODEL_LAYERS];
    size_t layer_count;
    cmb_forest road, boundary, second;
} cmb_road_model;

/* Free the model after a failure too. */
bool cmb_road_model_read(cmb_road_model *model, const char *path, cmb_error *error);
void cmb_road_model_write(const cmb_road_model *model, FILE *file);
void cmb_road_model_free(cmb_road_model *model);

/* The first of the model's layers that the cues lack, or NULL. */
const char *cmb_road_model_lacks(const cmb_road_model *model, cmb_messages cues);

/* The second stage's features begin with the first's. */
size_t cmb_first_stage_size(const cmb_road_model *model);
size_t cmb_second_stage_size(const cmb_road_model *model);

void cmb_first_stage_features(uint8_t *features, const cmb_road_model *model, cmb_messages cues,
                              const float *seen, const cmb_host *host);

/* Adds to the first stage's features, from its probabilities. */
void cmb_second_stage_features(uint8_t *features, const cmb_road_model *model, const float *road,
                               const float *boundary, const cmb_host *host);

/* Each cell's probability, by one of the forests. */
void cmb_classify_cells(float *probability, const cmb_forest *forest, const uint8_t *features,
                        const cmb_host *host);

CMB_END_DECLS

#endif
