/* Rule bases in Lua; docs/methods/steering.md describes them. */
#include "system.h"
#include <camber/table.h>
#include <camber/text.h>

static fuzzy_place place_of(const cmb_value *value, cmb_error *error)
{
    return (fuzzy_place){value->file, (size_t)value->line, error};
}

static double *numbers_of(const cmb_value *list, size_t first, cmb_error *error)
{
    double *numbers = CMB_NEW(double, list->count);
    for (size_t i = first; i < list->count; i++)
        numbers[i - first] = cmb_value_number(&list->items[i], -1e300, 1e300, error);
    return numbers;
}

static void read_term(const cmb_fuzzy *system, fuzzy_variable *variable, bool is_output,
                      const cmb_value *term, cmb_error *error)
{
    if (term->kind == CMB_VALUE_NUMBER) {
        fuzzy_add_term(system, variable, is_output, term->key, "constant", &term->number, 1,
                       place_of(term, error));
    } else if (term->count == 0 || term->items[0].kind != CMB_VALUE_TEXT) {
        (void)cmb_value_error(error, term, "a term is like { \"trimf\", -1, 0, 1 }");
    } else {
        double *params = numbers_of(term, 1, error);
        fuzzy_add_term(system, variable, is_output, term->key, term->items[0].text, params, term->count - 1,
                       place_of(term, error));
        free(params);
    }
}

static fuzzy_variable read_variable(const cmb_fuzzy *system, bool is_output, const cmb_value *entry,
                                    cmb_error *error)
{
    cmb_table_expect(entry, "name|range|terms", error);
    const char *name = cmb_table_text(entry, "name", NULL, error);
    fuzzy_variable variable = {.name = cmb_copy_text(name ? name : "")};
    const cmb_value *range = cmb_table_list(entry, "range", 2, error);
    const cmb_value *terms = cmb_table_list(entry, "terms", 0, error);
    double *ends = numbers_of(range, 0, error);
    fuzzy_set_range(&variable, ends, range->count, place_of(range, error));
    free(ends);
    for (size_t i = 0; i < terms->member_count; i++)
        read_term(system, &variable, is_output, &terms->members[i], error);
    return variable;
}

typedef struct {
    char *rest;
    const char *word; /* "" at the end */
    fuzzy_place place;
} sentence;

static const char *take(sentence *self)
{
    const char *taken = self->word;
    self->word = self->rest ? cmb_next_word(&self->rest, " \t\n") : NULL;
    self->word = self->word ? self->word : "";
    return taken;
}

static bool accept(sentence *self, const char *keyword)
{
    return strcasecmp(self->word, keyword) == 0 && take(self);
}

static bool expect(sentence *self, const char *keyword)
{
    return accept(self, keyword) ||
           fuzzy_error(self->place, "expected '%s' in the rule, not '%s'", keyword, self->word);
}

/* VARIABLE is [not] TERM */
static bool read_clause(sentence *self, const fuzzy_variable *variables, size_t count, const char *kind,
                        int *terms)
{
    const char *name = take(self);
    size_t index = 0;
    while (index < count && strcmp(variables[index].name, name) != 0)
        index++;
    if (index == count)
        return fuzzy_error(self->place, "the rule names '%s', which is no %s", name, kind);
    if (terms[index])
        return fuzzy_error(self->place, "the rule names '%s' twice", name);
    if (!expect(self, "is"))
        return false;
    int sign = accept(self, "not") ? -1 : 1;
    const char *term = take(self);
    for (size_t i = 0; i < variables[index].term_count; i++)
        if (strcmp(variables[index].terms[i].name, term) == 0)
            terms[index] = sign * (int)(i + 1);
    return terms[index] || fuzzy_error(self->place, "'%s' has no term '%s'", name, term);
}

/* if CLAUSE [and|or CLAUSE]... then CLAUSE [and CLAUSE]... [with WEIGHT] */
static bool read_rule(cmb_fuzzy *system, sentence *words, int *terms)
{
    bool any = false, all = false;
    if (!expect(words, "if"))
        return false;
    for (bool more = true; more;) {
        if (!read_clause(words, system->inputs, system->input_count, "input", terms))
            return false;
        bool is_or = accept(words, "or");
        more = is_or || accept(words, "and");
        any |= is_or;
        all |= more && !is_or;
    }
    if (any && all)
        return fuzzy_error(words->place, "a rule cannot mix 'and' with 'or'");
    if (!expect(words, "then"))
        return false;
    do {
        if (!read_clause(words, system->outputs, system->output_count, "output", terms + system->input_count))
            return false;
    } while (accept(words, "and"));
    double weight = 1;
    if ((accept(words, "with") && !cmb_parse_number(take(words), &weight)) || *words->word)
        return fuzzy_error(words->place,
                           "a rule ends after its conclusion, or with a weight as in 'with 0.5'");
    return fuzzy_add_rule(system, terms, weight, any, words->place);
}

static void read_rules(cmb_fuzzy *system, const cmb_value *rules, cmb_error *error)
{
    for (size_t i = 0; i < rules->count; i++) {
        const char *given = cmb_value_text(&rules->items[i], error);
        if (cmb_failed(error))
            return;
        char *text = cmb_copy_text(given);
        int *terms = CMB_NEW(int, system->input_count + system->output_count);
        sentence words = {text, "", place_of(&rules->items[i], error)};
        take(&words);
        read_rule(system, &words, terms);
        free(terms);
        free(text);
    }
}

cmb_fuzzy *cmb_fuzzy_from_value(const cmb_value *value, cmb_error *error)
{
    static const char *const settings[] = {"type",        "conjunction", "disjunction",
                                           "implication", "aggregation", "defuzzifier"};
    if (value->kind == CMB_VALUE_TEXT)
        return cmb_fuzzy_read(value->text, error);
    cmb_table_expect(value,
                     "type|conjunction|disjunction|implication|aggregation|defuzzifier|inputs|outputs|rules",
                     error);
    cmb_fuzzy *system = fuzzy_create();
    for (size_t i = 0; i < CMB_COUNT(settings); i++) {
        const cmb_value *given = cmb_table_get(value, settings[i]);
        const char *name = given ? cmb_value_text(given, error) : NULL;
        if (name)
            fuzzy_set(system, (fuzzy_setting)i, name, place_of(given, error));
    }
    const cmb_value *inputs = cmb_table_list(value, "inputs", 1, error);
    const cmb_value *outputs = cmb_table_list(value, "outputs", 1, error);
    for (size_t i = 0; i < inputs->count; i++) {
        fuzzy_variable input = read_variable(system, false, &inputs->items[i], error);
        CMB_PUSH(system->inputs, system->input_count, input);
    }
    for (size_t i = 0; i < outputs->count; i++) {
        fuzzy_variable output = read_variable(system, true, &outputs->items[i], error);
        CMB_PUSH(system->outputs, system->output_count, output);
    }
    read_rules(system, cmb_table_list(value, "rules", 1, error), error);
    return fuzzy_finish(system, place_of(value, error));
}
