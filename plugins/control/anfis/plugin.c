#include "features.h"
#include "train.h"
#include <camber/fuzzy.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

#define OUTPUT_NAMES "steer|swerve|turn"
enum { STEER, SWERVE, TURN };

typedef struct {
    const char *model;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_steering *steering;
    cmb_guidance guidance;
    cmb_fuzzy *system;
    int features[FEATURE_COUNT]; /* of each input */
    int output;
} controller;

static cmb_status start(void *state, const cmb_host *host)
{
    controller *self = state;
    cmb_error error = {0};
    self->system = cmb_fuzzy_read(self->model ? self->model : "", &error);
    if (!self->system)
        return cmb_refuse(host, "%s", error.text);
    for (size_t i = 0; i < cmb_fuzzy_input_count(self->system); i++) {
        const char *name = cmb_fuzzy_input(self->system, i).name;
        int feature = cmb_choice_index(FEATURE_NAMES, name);
        if (feature < 0 || i == FEATURE_COUNT)
            return cmb_refuse(host, "%s: the input '%s' is none of " FEATURE_NAMES, self->model, name);
        self->features[i] = feature;
    }
    const char *output = cmb_fuzzy_output(self->system, 0).name;
    self->output = cmb_choice_index(OUTPUT_NAMES, output);
    if (cmb_fuzzy_output_count(self->system) != 1 || self->output < 0)
        return cmb_refuse(host, "%s: it must have one output, named 'steer', 'swerve' or 'turn'",
                          self->model);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    controller *self = state;
    const cmb_vehicle *vehicle = self->vehicle;
    if (!cmb_guidance_update(&self->guidance, self->path, vehicle, self->ego))
        return CMB_OK;
    double features[FEATURE_COUNT], inputs[FEATURE_COUNT], answer;
    anfis_features(&self->guidance, self->path, features);
    for (size_t i = 0; i < cmb_fuzzy_input_count(self->system); i++) {
        cmb_fuzzy_variable input = cmb_fuzzy_input(self->system, i);
        inputs[i] = features[self->features[i]];
        if (self->features[i] == SPEED) /* beyond the speeds that it was shown, it drives as at the nearest */
            inputs[i] = cmb_clamp(inputs[i], input.low, input.high);
    }
    cmb_fuzzy_evaluate(self->system, inputs, &answer);
    if (self->output == SWERVE)
        answer /= cmb_square(anfis_reach(self->ego->speed));
    if (self->output != STEER)
        answer = cmb_guidance_steer(&self->guidance, vehicle, answer);
    self->steering->angle = cmb_clamp(answer, -vehicle->max_steer, vehicle->max_steer);
    return CMB_OK;
}

static void destroy(void *state)
{
    controller *self = state;
    cmb_fuzzy_free(self->system);
}

CMB_PLUGIN(controller, "control.anfis", "Steers by a neuro-fuzzy model that was learned from driving.",
           CMB_PARAMS(CMB_PATH(controller, model, "models/anfis.fis",
                               "as scripts/train-anfis.lua writes it")),
           CMB_INPUTS(CMB_PORT(controller, path, cmb_path), CMB_PORT(controller, ego, cmb_ego),
                      CMB_PORT(controller, vehicle, cmb_vehicle)),
           CMB_OUTPUTS(CMB_PORT(controller, steering, cmb_steering)),
           CMB_FUNCTIONS(CMB_FUNCTION("examples", anfis_examples, anfis_drive, anfis_rows,
                                      "Turns a drive into examples to learn from."),
                         CMB_FUNCTION("train", anfis_train, anfis_task, anfis_model,
                                      "Trains a network by least squares and gradient descent.")),
           .start = start, .step = step, .destroy = destroy);
