/* What scripts/train-anfis.lua calls. */
#ifndef CONTROL_ANFIS_TRAIN_H
#define CONTROL_ANFIS_TRAIN_H

#include <camber/host.h>
#include <camber/msg/motion.h>

typedef struct {
    cmb_ego *log;
    size_t log_count;
    cmb_point *reference;
    size_t reference_count;
    const char *vehicle;
    char **inputs;
    size_t input_count;
} anfis_drive;

CMB_TYPE(anfis_drive, "camber.anfis_drive/1", "A drive, and the path that it was meant to follow.",
         CMB_ARRAY_OF(anfis_drive, log, log_count, cmb_ego, "time, pose, speed and steer count"),
         CMB_ARRAY_OF(anfis_drive, reference, reference_count, cmb_point, "points of a spline"),
         CMB_FIELD(anfis_drive, vehicle, "", "its INI file; with one the target is swerve, else steer"),
         CMB_ARRAY(anfis_drive, inputs, input_count, "", "names of features"));

typedef struct {
    double *rows;
    size_t count;
} anfis_rows;

CMB_TYPE(anfis_rows, "camber.anfis_rows/1", "Examples to learn from.",
         CMB_ARRAY(anfis_rows, rows, count, "", "row after row: the inputs and then the target"));

typedef struct {
    char **inputs;
    size_t input_count;
    uint32_t *terms;
    size_t term_count;
    const char *output;
    anfis_rows training, validation;
    uint32_t epochs;
    double ridge;
} anfis_task;

CMB_TYPE(anfis_task, "camber.anfis_task/1", "A network to train.",
         CMB_ARRAY(anfis_task, inputs, input_count, "", "names"),
         CMB_ARRAY(anfis_task, terms, term_count, "", "how many each input has"),
         CMB_FIELD(anfis_task, output, "", "its name"), CMB_NESTED(anfis_task, training, anfis_rows, ""),
         CMB_NESTED(anfis_task, validation, anfis_rows, "only measured; it has no say in the model"),
         CMB_FIELD(anfis_task, epochs, "", ""),
         CMB_FIELD(anfis_task, ridge, "", "the pull of each rule towards one linear fit"));

typedef struct {
    char *fis;
    double *training, *validation;
    size_t training_count, validation_count;
} anfis_model;

CMB_TYPE(anfis_model, "camber.anfis_model/1", "A trained network.",
         CMB_FIELD(anfis_model, fis, "", "the text of its .fis file"),
         CMB_ARRAY(anfis_model, training, training_count, "", "the RMS error after each epoch"),
         CMB_ARRAY(anfis_model, validation, validation_count, "", "likewise"));

cmb_status anfis_examples(const void *argument, void *result, const cmb_host *host);
cmb_status anfis_train(const void *argument, void *result, const cmb_host *host);

#endif
