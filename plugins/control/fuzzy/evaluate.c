#include "evaluate.h"
#include <camber/fuzzy.h>
#include <camber/memory.h>

cmb_status fuzzy_evaluate_rows(const void *argument, void *result, const cmb_host *host)
{
    const fuzzy_question *question = argument;
    fuzzy_answer *answer = result;
    if (!question->system)
        return cmb_refuse(host, "it needs a 'system'");
    cmb_error error = {0};
    cmb_fuzzy *system = cmb_fuzzy_from_value(question->system, &error);
    if (!system)
        return cmb_refuse(host, "%s", error.text);
    size_t inputs = cmb_fuzzy_input_count(system), outputs = cmb_fuzzy_output_count(system);
    for (size_t i = 0; i < inputs; i++)
        CMB_PUSH(answer->input_names, answer->input_count, cmb_copy_text(cmb_fuzzy_input(system, i).name));
    for (size_t i = 0; i < outputs; i++)
        CMB_PUSH(answer->output_names, answer->output_count, cmb_copy_text(cmb_fuzzy_output(system, i).name));
    size_t rows = inputs ? question->count / inputs : 0;
    answer->count = rows * outputs;
    answer->outputs = CMB_NEW(double, answer->count);
    for (size_t row = 0; row < rows; row++)
        answer->silent_rows +=
            !cmb_fuzzy_evaluate(system, question->inputs + row * inputs, answer->outputs + row * outputs);
    cmb_fuzzy_free(system);
    if (rows * inputs != question->count)
        return cmb_refuse(host, "%zu values do not make rows of %zu inputs", question->count, inputs);
    return CMB_OK;
}
