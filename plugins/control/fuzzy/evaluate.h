/* The fuzzy engine for scripts. */
#ifndef CONTROL_FUZZY_EVALUATE_H
#define CONTROL_FUZZY_EVALUATE_H

#include <camber/host.h>

typedef struct {
    const cmb_value *system;
    double *inputs;
    size_t count;
} fuzzy_question;

CMB_TYPE(fuzzy_question, "camber.fuzzy_question/1", "A fuzzy system and values for it.",
         CMB_FIELD(fuzzy_question, system, "", "a rule base, or the path of a .fis file"),
         CMB_ARRAY(fuzzy_question, inputs, count, "", "row after row"));

typedef struct {
    char **input_names, **output_names;
    size_t input_count, output_count;
    double *outputs;
    size_t count;
    uint32_t silent_rows;
} fuzzy_answer;

CMB_TYPE(fuzzy_answer, "camber.fuzzy_answer/1", "What a fuzzy system gives.",
         CMB_ARRAY(fuzzy_answer, input_names, input_count, "", ""),
         CMB_ARRAY(fuzzy_answer, output_names, output_count, "", ""),
         CMB_ARRAY(fuzzy_answer, outputs, count, "", "row after row"),
         CMB_FIELD(fuzzy_answer, silent_rows, "", "those with an output for which no rule fired"));

cmb_status fuzzy_evaluate_rows(const void *argument, void *result, const cmb_host *host);

#endif
