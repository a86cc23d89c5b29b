#include "evaluate.h"
#include <camber/fuzzy.h>
#include <camber/guidance.h>
#include <camber/plugin.h>

#define MOST_INPUTS 3

typedef struct {
    const cmb_value *rules;
    double preview, least_preview, gain, feed_forward;
    const cmb_path *path;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
    cmb_steering *steering;
    cmb_guidance guidance;
    cmb_fuzzy *system;
} controller;

static cmb_status start(void *state, const cmb_host *host)
{
    controller *self = state;
    cmb_error error = {0};
    self->system = cmb_fuzzy_from_value(self->rules, &error);
    if (!self->system)
        return cmb_refuse(host, "%s", error.text);
    size_t inputs = cmb_fuzzy_input_count(self->system), outputs = cmb_fuzzy_output_count(self->system);
    if (inputs > MOST_INPUTS || outputs != 1)
        return cmb_refuse(
            host,
            "%s: steering rules have up to three inputs (lateral error, angular error, speed) and "
            "one output, but these have %zu and %zu",
            self->rules->text ? self->rules->text : self->rules->file, inputs, outputs);
    return CMB_OK;
}

/* The rules' answer from -1 to 1. */
static double infer(const controller *self, double inputs[MOST_INPUTS])
{
    for (size_t i = 0; i < MOST_INPUTS && i < cmb_fuzzy_input_count(self->system); i++) {
        cmb_fuzzy_variable input = cmb_fuzzy_input(self->system, i);
        inputs[i] = cmb_clamp(inputs[i], input.low, input.high);
    }
    double answer;
    cmb_fuzzy_evaluate(self->system, inputs, &answer);
    cmb_fuzzy_variable output = cmb_fuzzy_output(self->system, 0);
    return (2 * answer - output.low - output.high) / (output.high - output.low);
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    controller *self = state;
    const cmb_guidance *errors = &self->guidance;
    if (!cmb_guidance_update(&self->guidance, self->path, self->vehicle, self->ego))
        return CMB_OK;
    double speed = fabs(errors->speed), ahead = fmax(self->preview * speed, self->least_preview);

    /* The errors that the vehicle would have ahead, with no more steering than is fed forward. */
    double unsteered = (1 - self->feed_forward) * errors->curvature * ahead;
    double lateral = cmb_guidance_offset(errors, ahead) + ahead * (errors->heading - unsteered / 2);
    double inputs[MOST_INPUTS] = {-lateral, (unsteered - errors->heading) / CMB_DEGREE, speed};
    double correction = self->gain * infer(self, inputs) / cmb_square(ahead);
    self->steering->angle =
        cmb_guidance_steer(errors, self->vehicle, self->feed_forward * errors->curvature + correction);
    return CMB_OK;
}

static void destroy(void *state)
{
    controller *self = state;
    cmb_fuzzy_free(self->system);
}

CMB_PLUGIN(
    controller, "control.fuzzy", "Steers by fuzzy rules on the lateral and the angular error.",
    CMB_PARAMS(CMB_TABLE(controller, rules, "models/nine-rules.lua", "a Lua rule base or a .fis file"),
               CMB_REAL(controller, preview, 0.7, 0.05, 10, "s", "how far ahead the errors are taken"),
               CMB_REAL(controller, least_preview, 2.5, 0.1, 100, "m", "when slow"),
               CMB_REAL(controller, gain, 1.6, 0.01, 100, "m",
                        "the curvature at full output, times the preview distance squared"),
               CMB_REAL(controller, feed_forward, 1, 0, 1, "",
                        "share of the path's curvature; the paper has 0")),
    CMB_INPUTS(CMB_PORT(controller, path, cmb_path), CMB_PORT(controller, ego, cmb_ego),
               CMB_PORT(controller, vehicle, cmb_vehicle)),
    CMB_OUTPUTS(CMB_PORT(controller, steering, cmb_steering)),
    CMB_FUNCTIONS(CMB_FUNCTION("evaluate", fuzzy_evaluate_rows, fuzzy_question, fuzzy_answer,
                               "Evaluates any fuzzy system; with no inputs, it only names the variables.")),
    .flags = CMB_TUNABLE, .start = start, .step = step, .destroy = destroy);
