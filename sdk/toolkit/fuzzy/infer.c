#include "system.h"

/* The samples of the aggregate that may not be zero, in whole blocks. */
typedef struct {
    size_t first, end;
} span;

static inline double combine(fuzzy_operator how, double a, double b)
{
    switch (how) {
    case MINIMUM:
        return a < b ? a : b;
    case PRODUCT:
        return a * b;
    case MAXIMUM:
        return a > b ? a : b;
    case PROBOR:
        return a + b - a * b;
    default:
        return a + b;
    }
}

static double strength_of(const cmb_fuzzy *system, const fuzzy_rule *rule)
{
    fuzzy_operator how = rule->any ? system->disjunction : system->conjunction;
    double strength = !rule->any;
    for (size_t i = 0; i < system->input_count && (rule->any || strength > 0); i++) {
        if (rule->terms[i] == 0)
            continue;
        double degree = system->inputs[i].terms[abs(rule->terms[i]) - 1].degree;
        strength = combine(how, strength, rule->terms[i] > 0 ? degree : 1 - degree);
    }
    return strength * rule->weight;
}

static double sugeno_output(const cmb_fuzzy *system, size_t output, const double *inputs)
{
    double sum = 0, total = 0;
    for (const fuzzy_rule *rule = system->rules; rule < system->rules + system->rule_count; rule++) {
        int number = rule->terms[system->input_count + output];
        if (rule->strength == 0 || number == 0)
            continue;
        const fuzzy_term *term = &system->outputs[output].terms[number - 1];
        double value = term->params[term->param_count - 1];
        for (size_t i = 0; i + 1 < term->param_count; i++)
            value += term->params[i] * inputs[i];
        sum += rule->strength * value;
        total += rule->strength;
    }
    return total == 0 ? NAN : system->defuzzifier == WTSUM ? sum : sum / total;
}

/* Cuts or scales a term by a rule's strength, and joins it to the aggregate. */
static void imply(cmb_fuzzy *system, const fuzzy_term *term, size_t samples, bool negated, double strength,
                  span *used)
{
    const float *restrict shape = term->samples + (negated ? samples : 0);
    float *restrict aggregate = system->aggregate;
    span part = negated ? (span){0, samples} : (span){term->first, term->end};
    float scale = system->implication == PRODUCT ? (float)strength : 1, cut = (float)strength;
    float overlap = system->aggregation == PROBOR;
    if (system->aggregation == MAXIMUM) {
        for (size_t i = part.first; i < part.end; i++) {
            float degree = scale * shape[i] < cut ? scale * shape[i] : cut;
            aggregate[i] = degree > aggregate[i] ? degree : aggregate[i];
        }
    } else {
        for (size_t i = part.first; i < part.end; i++) {
            float degree = scale * shape[i] < cut ? scale * shape[i] : cut;
            aggregate[i] += degree * (1 - overlap * aggregate[i]);
        }
    }
    used->first = part.first < used->first ? part.first : used->first;
    used->end = part.end > used->end ? part.end : used->end;
}

static span aggregate_rules(cmb_fuzzy *system, size_t output)
{
    fuzzy_variable *variable = &system->outputs[output];
    span used = {variable->samples, 0};
    for (const fuzzy_rule *rule = system->rules; rule < system->rules + system->rule_count; rule++) {
        int number = rule->terms[system->input_count + output];
        if (rule->strength == 0 || number == 0)
            continue;
        fuzzy_term *term = &variable->terms[abs(number) - 1];
        if (system->aggregation == MAXIMUM) /* only a term's strongest rule counts */
            term->strongest[number < 0] = combine(MAXIMUM, term->strongest[number < 0], rule->strength);
        else
            imply(system, term, variable->samples, number < 0, rule->strength, &used);
    }
    for (fuzzy_term *term = variable->terms; term < variable->terms + variable->term_count; term++) {
        for (int negated = 0; negated < 2; negated++) {
            if (term->strongest[negated] > 0)
                imply(system, term, variable->samples, negated, term->strongest[negated], &used);
            term->strongest[negated] = 0;
        }
    }
    return used;
}

/* The defuzzifiers count in samples from the range's start, and give NAN for an empty set. */
static double centroid(const float *degrees, span used)
{
    /* Summing the running sums weighs each block by its distance from the end, with no product. */
    float areas[FUZZY_LANES] = {0}, from_end[FUZZY_LANES] = {0};
    for (size_t block = used.first; block < used.end; block += FUZZY_LANES) {
#pragma GCC unroll 16
        for (size_t lane = 0; lane < FUZZY_LANES; lane++) {
            areas[lane] += degrees[block + lane];
            from_end[lane] += areas[lane];
        }
    }
    double area = 0, moment = 0;
    for (size_t lane = 0; lane < FUZZY_LANES; lane++) {
        area += areas[lane];
        moment += ((double)(used.end + lane) + 0.5) * areas[lane] - FUZZY_LANES * (double)from_end[lane];
    }
    return area > 0 ? moment / area : NAN;
}

static double bisector(const float *degrees, span used)
{
    double left = 0;
    for (size_t i = used.first; i < used.end; i++)
        left += degrees[i] / 2.0;
    for (size_t i = used.first; i < used.end && left > 0; left -= degrees[i++])
        if (degrees[i] >= left)
            return (double)i + left / degrees[i];
    return NAN;
}

/* MATLAB picks the smallest and the largest by their absolute values; `zero` is where that is least. */
static double of_maximum(const float *degrees, span used, fuzzy_defuzzifier which, double zero)
{
    float highest = 0;
    for (size_t i = used.first; i < used.end; i++)
        highest = degrees[i] > highest ? degrees[i] : highest;
    double sum = 0, count = 0, smallest = INFINITY, largest = zero;
    for (size_t i = used.first; i < used.end && highest > 0; i++) {
        if (degrees[i] < highest * (1 - 1e-6))
            continue;
        double at = (double)i + 0.5;
        sum += at;
        count++;
        smallest = fabs(at - zero) < fabs(smallest - zero) ? at : smallest;
        largest = fabs(at - zero) > fabs(largest - zero) ? at : largest;
    }
    return count == 0 ? NAN : which == MOM ? sum / count : which == SOM ? smallest : largest;
}

static double mamdani_output(cmb_fuzzy *system, size_t output)
{
    const fuzzy_variable *variable = &system->outputs[output];
    span used = aggregate_rules(system, output);
    if (used.first >= used.end)
        return NAN;
    double step = (variable->high - variable->low) / (double)variable->samples, at;
    if (system->defuzzifier == CENTROID)
        at = centroid(system->aggregate, used);
    else if (system->defuzzifier == BISECTOR)
        at = bisector(system->aggregate, used);
    else
        at = of_maximum(system->aggregate, used, system->defuzzifier, -variable->low / step);
    memset(system->aggregate + used.first, 0, (used.end - used.first) * sizeof(float));
    return variable->low + at * step;
}

bool cmb_fuzzy_evaluate(cmb_fuzzy *system, const double *inputs, double *outputs)
{
    for (size_t i = 0; i < system->input_count; i++)
        for (size_t j = 0; j < system->inputs[i].term_count; j++)
            system->inputs[i].terms[j].degree = fuzzy_membership(&system->inputs[i].terms[j], inputs[i]);
    for (size_t i = 0; i < system->rule_count; i++)
        system->rules[i].strength = strength_of(system, &system->rules[i]);
    bool all_fired = true;
    for (size_t i = 0; i < system->output_count; i++) {
        outputs[i] = system->sugeno ? sugeno_output(system, i, inputs) : mamdani_output(system, i);
        if (isnan(outputs[i])) {
            outputs[i] = (system->outputs[i].low + system->outputs[i].high) / 2;
            all_fired = false;
        }
    }
    return all_fired;
}
