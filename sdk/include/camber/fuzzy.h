/* Mamdani and Sugeno fuzzy inference, with MATLAB's membership functions, operators and defuzzifiers. */
#ifndef CAMBER_FUZZY_H
#define CAMBER_FUZZY_H

#include <camber/error.h>
#include <camber/value.h>

CMB_BEGIN_DECLS

typedef struct cmb_fuzzy cmb_fuzzy;

typedef struct {
    const char *name;
    double low, high;
} cmb_fuzzy_variable;

/* From a MATLAB .fis file; or from a Lua table, or a text that is such a file's path. NULL on failure. */
cmb_fuzzy *cmb_fuzzy_read(const char *path, cmb_error *error);
cmb_fuzzy *cmb_fuzzy_from_value(const cmb_value *value, cmb_error *error);
void cmb_fuzzy_free(cmb_fuzzy *system);

size_t cmb_fuzzy_input_count(const cmb_fuzzy *system);
size_t cmb_fuzzy_output_count(const cmb_fuzzy *system);
cmb_fuzzy_variable cmb_fuzzy_input(const cmb_fuzzy *system, size_t index);
cmb_fuzzy_variable cmb_fuzzy_output(const cmb_fuzzy *system, size_t index);

/* Inputs are not limited to their ranges. An output for which no rule fires is the middle of its range, and
 * the result is then false. A system holds its own scratch memory, so it serves one thread. */
bool cmb_fuzzy_evaluate(cmb_fuzzy *system, const double *inputs, double *outputs);

CMB_END_DECLS

#endif
