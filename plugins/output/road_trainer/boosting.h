/* Gradient boosting by XGBoost (Chen and Guestrin 2016), into our own forests. */
#ifndef BOOSTING_H
#define BOOSTING_H

#include <camber/forest.h>

typedef struct {
    size_t count, feature_count;
    uint8_t *features; /* sample by sample */
    float *labels, *weights;
} samples;

typedef struct {
    int trees, depth;
    double learning; /* the rate times the trees */
    double least_weight, feature_share;
    uint64_t seed;
} boosting_options;

/* Each tree is reported, if there is a function for it. */
typedef void tree_report(void *context);

/* On one thread, so that the trees are the same on any machine. */
bool boost(cmb_forest *forest, const samples *data, const boosting_options *options, tree_report *report,
           void *context, cmb_error *error);

void free_samples(samples *data);

#endif
