/* Building and checking a system. */
#include "system.h"
#include <camber/geometry.h>
#include <camber/reflect.h>

cmb_fuzzy *fuzzy_create(void)
{
    cmb_fuzzy *system = CMB_NEW(cmb_fuzzy, 1);
    system->disjunction = system->aggregation = MAXIMUM;
    return system;
}

static int choose(const char *what, const char *choices, const char *name, fuzzy_place place)
{
    int index = cmb_choice_index(choices, name);
    size_t length = 0;
    const char *nearest = index < 0 ? cmb_nearest_name(choices, name, &length) : NULL;
    if (nearest && length == strlen(name) && strncasecmp(nearest, name, length) == 0) {
        for (index = 0; nearest > choices; nearest--)
            index += *nearest == '|';
    } else if (nearest) {
        (void)fuzzy_error(place, "unknown %s '%s'; did you mean '%.*s'?", what, name, (int)length, nearest);
    } else if (index < 0) {
        (void)fuzzy_error(place, "unknown %s '%s'; there are %s", what, name, choices);
    }
    return index;
}

bool fuzzy_set(cmb_fuzzy *system, fuzzy_setting setting, const char *name, fuzzy_place place)
{
    /* Octave's names for two of the operators. */
    name = strcmp(name, "algebraic_product") == 0 ? "prod"
           : strcmp(name, "algebraic_sum") == 0   ? "probor"
                                                  : name;
    switch (setting) {
    case SET_TYPE:
        system->sugeno = choose("type", "mamdani|sugeno", name, place) == 1;
        break;
    case SET_AND:
        system->conjunction = MINIMUM + choose("AND method", "min|prod", name, place);
        break;
    case SET_OR:
        system->disjunction = MAXIMUM + choose("OR method", "max|probor|sum", name, place);
        break;
    case SET_IMPLICATION:
        system->implication = MINIMUM + choose("implication", "min|prod", name, place);
        break;
    case SET_AGGREGATION:
        system->aggregation = MAXIMUM + choose("aggregation", "max|probor|sum", name, place);
        break;
    case SET_DEFUZZIFIER:
        system->has_defuzzifier = true;
        system->defuzzifier =
            system->sugeno ? WTAVER + choose("Sugeno defuzzifier", "wtaver|wtsum", name, place)
                           : choose("Mamdani defuzzifier", "centroid|bisector|mom|lom|som", name, place);
    }
    return !cmb_failed(place.error);
}

bool fuzzy_set_range(fuzzy_variable *variable, const double *ends, size_t count, fuzzy_place place)
{
    if (count != 2 || !(ends[0] < ends[1]) || !isfinite(ends[1] - ends[0]))
        return fuzzy_error(place, "a range is two numbers, the lower first");
    variable->low = ends[0];
    variable->high = ends[1];
    return true;
}

static bool check_params(fuzzy_shape shape, const double *p, size_t count, fuzzy_place place)
{
    bool has_corners = shape == TRIMF || shape == TRAPMF || shape == LINSMF || shape == LINZMF;
    for (size_t i = 1; has_corners && i < count; i++)
        if (p[i - 1] > p[i] && !(shape == TRAPMF && i == 2)) /* MATLAB lets a trapezoid's sides cross */
            return fuzzy_error(place, "the corners must not fall, but %g comes before %g", p[i - 1], p[i]);
    bool has_width = shape == GAUSSMF || shape == GAUSS2MF || shape == GBELLMF;
    if (has_width && (p[0] == 0 || (shape == GAUSS2MF && p[2] == 0)))
        return fuzzy_error(place, "a width must not be 0");
    return true;
}

bool fuzzy_add_term(const cmb_fuzzy *system, fuzzy_variable *variable, bool is_output, const char *name,
                    const char *shape_name, const double *params, size_t count, fuzzy_place place)
{
    static const size_t counts[] = {3, 4, 2, 4, 3, 2, 4, 4, 4, 2, 2, 2, 2, 1, 0};
    int shape = choose("membership function", FUZZY_SHAPES, shape_name, place);
    if (shape < 0)
        return false;
    if ((shape >= CONSTANT) != (is_output && system->sugeno))
        return fuzzy_error(place,
                           "'%s' does not fit here: a Sugeno output, and nothing else, is constant or linear",
                           shape_name);
    size_t wanted = shape == LINEAR ? system->input_count + 1 : counts[shape];
    while (count > wanted && shape != LINEAR && params[count - 1] == 0) /* early MATLAB pads with zeros */
        count--;
    if (count != wanted)
        return fuzzy_error(place, "%s takes %zu numbers, not %zu", shape_name, wanted, count);
    if (!check_params(shape, params, count, place))
        return false;
    fuzzy_term term = {.name = cmb_copy_text(name), .shape = shape, .param_count = count};
    term.params = memcpy(CMB_NEW(double, count), params, count * sizeof *params);
    CMB_PUSH(variable->terms, variable->term_count, term);
    return true;
}

bool fuzzy_add_rule(cmb_fuzzy *system, const int *terms, double weight, bool any, fuzzy_place place)
{
    size_t count = system->input_count + system->output_count;
    for (size_t i = 0; i < count; i++) {
        bool is_output = i >= system->input_count;
        const fuzzy_variable *variable =
            is_output ? &system->outputs[i - system->input_count] : &system->inputs[i];
        if ((size_t)abs(terms[i]) > variable->term_count)
            return fuzzy_error(place, "the rule names term %d of '%s', which has %zu", abs(terms[i]),
                               variable->name, variable->term_count);
        if (is_output && system->sugeno && terms[i] < 0)
            return fuzzy_error(place, "a Sugeno rule cannot negate its output");
    }
    if (!(weight >= 0 && weight <= 1))
        return fuzzy_error(place, "a rule's weight is from 0 to 1, not %g", weight);
    fuzzy_rule rule = {memcpy(CMB_NEW(int, count), terms, count * sizeof *terms), weight, 0, any};
    CMB_PUSH(system->rules, system->rule_count, rule);
    return true;
}

/* Returns the largest step between two neighbouring samples. */
static double sample(const fuzzy_variable *output, fuzzy_term *term)
{
    size_t count = output->samples;
    double steepest = 0, highest = 0;
    CMB_RESERVE(term->samples, 2 * count);
    term->first = term->end = 0;
    for (size_t i = 0; i < count; i++) {
        double degree = fuzzy_membership(term, cmb_mix(output->low, output->high, ((double)i + 0.5) / count));
        term->samples[i] = degree > 1e-30 ? (float)degree : 0; /* denormal numbers are slow */
        term->samples[count + i] = (float)(1 - degree);
        steepest = fmax(steepest, fabs(degree - term->samples[i ? i - 1 : 0]));
        highest = fmax(highest, degree);
        if (term->samples[i] > 0) {
            size_t block = i - i % FUZZY_LANES;
            term->first = term->end ? term->first : block;
            term->end = block + FUZZY_LANES;
        }
    }
    return highest > 0 ? steepest / highest : 1;
}

/* A centroid's error falls with the square of the step, so gentle terms need few samples. */
static void sample_output(fuzzy_variable *output, fuzzy_defuzzifier defuzzifier)
{
    const double gentle = 0.025;
    for (output->samples = defuzzifier == CENTROID ? 512 : FUZZY_MOST_SAMPLES;; output->samples *= 2) {
        double steepest = 0;
        for (size_t i = 0; i < output->term_count; i++)
            steepest = fmax(steepest, sample(output, &output->terms[i]));
        if (steepest <= gentle || output->samples == FUZZY_MOST_SAMPLES)
            return;
    }
}

cmb_fuzzy *fuzzy_finish(cmb_fuzzy *system, fuzzy_place place)
{
    if (!system->input_count || !system->output_count || !system->rule_count)
        (void)fuzzy_error(place, "a fuzzy system needs an input, an output and a rule");
    if (cmb_failed(place.error)) {
        cmb_fuzzy_free(system);
        return NULL;
    }
    if (!system->has_defuzzifier)
        system->defuzzifier = system->sugeno ? WTAVER : CENTROID;
    for (size_t i = 0; i < system->output_count && !system->sugeno; i++)
        sample_output(&system->outputs[i], system->defuzzifier);
    return system;
}

static void free_variables(fuzzy_variable *variables, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < variables[i].term_count; j++) {
            free(variables[i].terms[j].name);
            free(variables[i].terms[j].params);
            free(variables[i].terms[j].samples);
        }
        free(variables[i].terms);
        free(variables[i].name);
    }
    free(variables);
}

void cmb_fuzzy_free(cmb_fuzzy *system)
{
    if (!system)
        return;
    free_variables(system->inputs, system->input_count);
    free_variables(system->outputs, system->output_count);
    for (size_t i = 0; i < system->rule_count; i++)
        free(system->rules[i].terms);
    free(system->rules);
    free(system);
}

size_t cmb_fuzzy_input_count(const cmb_fuzzy *system)
{
    return system->input_count;
}

size_t cmb_fuzzy_output_count(const cmb_fuzzy *system)
{
    return system->output_count;
}

cmb_fuzzy_variable cmb_fuzzy_input(const cmb_fuzzy *system, size_t index)
{
    const fuzzy_variable *input = &system->inputs[index];
    return (cmb_fuzzy_variable){input->name, input->low, input->high};
}

cmb_fuzzy_variable cmb_fuzzy_output(const cmb_fuzzy *system, size_t index)
{
    const fuzzy_variable *output = &system->outputs[index];
    return (cmb_fuzzy_variable){output->name, output->low, output->high};
}
