#include "train.h"
#include "features.h"
#include "network.h"
#include <camber/memory.h>
#include <camber/reflect.h>

#define LEAST_SPEED 0.5 /* m/s; a car that stands shows nothing of steering */
#define FARTHEST 5.0    /* m from the reference, beyond which the driver was following something else */

static void add_examples(const anfis_drive *drive, const cmb_path *path, const cmb_vehicle *vehicle,
                         bool as_swerve, anfis_rows *examples)
{
    cmb_guidance guidance = {0};
    for (const cmb_ego *ego = drive->log; ego < drive->log + drive->log_count; ego++) {
        cmb_guidance_update(&guidance, path, vehicle, ego);
        if (fabs(guidance.lateral) > FARTHEST || fabs(guidance.heading) > CMB_PI / 2 ||
            cmb_tracker_to_stop(&guidance.tracker, path, 1) < 1 || guidance.tracker.share < -0.5) {
            guidance.tracker.placed = false;
            continue;
        }
        if (ego->speed < LEAST_SPEED)
            continue;
        double features[FEATURE_COUNT];
        anfis_features(&guidance, path, features);
        for (size_t i = 0; i < drive->input_count; i++)
            CMB_PUSH(examples->rows, examples->count,
                     features[cmb_choice_index(FEATURE_NAMES, drive->inputs[i])]);
        double curvature = tan(ego->steer) / cmb_vehicle_turning_length(vehicle, ego->speed);
        CMB_PUSH(examples->rows, examples->count,
                 as_swerve ? curvature * cmb_square(anfis_reach(ego->speed)) : ego->steer);
    }
}

cmb_status anfis_examples(const void *argument, void *result, const cmb_host *host)
{
    const anfis_drive *drive = argument;
    for (size_t i = 0; i < drive->input_count; i++)
        if (cmb_choice_index(FEATURE_NAMES, drive->inputs[i]) < 0)
            return cmb_refuse(host, "unknown input '%s'; there are " FEATURE_NAMES, drive->inputs[i]);
    cmb_error error = {0};
    cmb_vehicle vehicle = {.wheelbase = 1};
    cmb_path path = {0};
    bool has_vehicle = drive->vehicle && *drive->vehicle;
    if (!cmb_path_through(&path, drive->reference, drive->reference_count, false, 2, 0))
        cmb_error_record(&error, NULL, 0, "the reference needs two distinct points");
    else if (!has_vehicle || cmb_vehicle_read(drive->vehicle, &vehicle, &error))
        add_examples(drive, &path, &vehicle, has_vehicle, result);
    free((char *)vehicle.name);
    free(path.points);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

static cmb_status check(const anfis_task *task, const cmb_host *host)
{
    size_t width = task->input_count + 1, rules = 1;
    if (task->input_count == 0 || task->input_count > ANFIS_MOST_INPUTS ||
        task->term_count != task->input_count)
        return cmb_refuse(host, "it needs 1 to %d inputs, and a count of terms for each", ANFIS_MOST_INPUTS);
    for (size_t i = 0; i < task->term_count; i++) {
        rules *= task->terms[i];
        if (task->terms[i] == 0 || task->terms[i] > ANFIS_MOST_TERMS || rules > ANFIS_MOST_RULES)
            return cmb_refuse(host, "an input has 1 to %d terms, and all together make at most %d rules",
                              ANFIS_MOST_TERMS, ANFIS_MOST_RULES);
    }
    if (task->training.count == 0 || task->training.count % width || task->validation.count % width)
        return cmb_refuse(host, "the examples must be whole rows of %zu numbers", width);
    return task->epochs > 0 ? CMB_OK : cmb_refuse(host, "it needs at least one epoch");
}

/* Hybrid learning. The step grows while the error falls, and a step that raises it is taken back. */
static void learn(anfis *network, const anfis_task *task, anfis_model *model, const cmb_host *host)
{
    anfis_data training = {task->training.rows, task->training.count / (task->input_count + 1)};
    anfis_data validation = {task->validation.rows, task->validation.count / (task->input_count + 1)};
    anfis_initialise(network, training);
    double step = 0.1, least = INFINITY;
    for (uint32_t epoch = 0; epoch < task->epochs; epoch++) {
        anfis trial = *network;
        if (epoch > 0)
            anfis_descend(&trial, training, step);
        anfis_fit_consequents(&trial, training, task->ridge);
        double error = anfis_rms_error(&trial, training);
        step *= error < least ? 1.2 : 0.5;
        if (error < least) {
            least = error;
            *network = trial;
        }
        CMB_PUSH(model->training, model->training_count, least);
        if (validation.count)
            CMB_PUSH(model->validation, model->validation_count, anfis_rms_error(network, validation));
        host->progress(host, (epoch + 1.0) / task->epochs);
    }
}

cmb_status anfis_train(const void *argument, void *result, const cmb_host *host)
{
    const anfis_task *task = argument;
    anfis_model *model = result;
    cmb_status status = check(task, host);
    if (status != CMB_OK)
        return status;
    anfis network = {.input_count = task->input_count};
    for (size_t i = 0; i < task->input_count; i++)
        network.inputs[i] = (anfis_input){.name = task->inputs[i], .term_count = task->terms[i]};
    learn(&network, task, model, host);

    size_t size;
    FILE *text = open_memstream(&model->fis, &size);
    if (text)
        anfis_write(&network, task->output ? task->output : "output", text);
    return text && fclose(text) == 0 ? CMB_OK : cmb_fail(host, "no memory is left for the model's text");
}
