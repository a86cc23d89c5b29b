/* MATLAB's .fis files. */
#include "system.h"
#include <camber/geometry.h>
#include <camber/text.h>

#define MOST_PARTS 100000

typedef struct {
    double value; /* as declared; NAN if it was not */
    size_t line;
} declared;

typedef enum { NO_SECTION, SYSTEM, INPUT, OUTPUT, RULES } section;

typedef struct {
    cmb_fuzzy *system;
    fuzzy_place place;
    section section;
    size_t section_line;
    fuzzy_variable *variable;
    declared inputs, outputs, rules, terms;
    double *numbers;
    size_t number_count;
    int *rule_terms;
} reader;

static bool is(const char *text, const char *name)
{
    return strcasecmp(text, name) == 0;
}

/* MATLAB evaluates what it reads, and its samples have ranges like -pi/4. */
static bool parse_product(const char *word, double *value)
{
    char factor[64], sign = '*';
    *value = *word == '-' ? -1 : 1;
    for (word += *word == '-'; sign; word += sign != '\0') {
        size_t length = strcspn(word, "*/");
        double number = CMB_PI;
        snprintf(factor, sizeof factor, "%.*s", (int)length, word);
        if (length >= sizeof factor || (!is(factor, "pi") && !cmb_parse_number(factor, &number)))
            return false;
        *value = sign == '*' ? *value * number : *value / number;
        word += length;
        sign = *word;
    }
    return isfinite(*value);
}

static bool read_numbers(reader *self, char *text)
{
    self->number_count = 0;
    for (char *word; text && (word = cmb_next_word(&text, " \t,[]():"));) {
        double value;
        if (is(word, "inf") || is(word, "-inf"))
            value = *word == '-' ? -1e300 : 1e300;
        else if (!cmb_parse_number(word, &value) && !parse_product(word, &value))
            return fuzzy_error(self->place, "'%.40s' is not a number", word);
        CMB_PUSH(self->numbers, self->number_count, value);
    }
    return true;
}

static char *unquoted(char *text)
{
    text = cmb_trim(text);
    size_t length = strlen(text);
    if (length < 2 || !strchr("'\"", *text) || text[length - 1] != *text)
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static bool declare(reader *self, declared *count, const char *value)
{
    count->line = self->place.line;
    return cmb_parse_number(value, &count->value) ||
           fuzzy_error(self->place, "'%.40s' is not a count", value);
}

static bool check_count(const reader *self, declared count, const char *key, size_t found)
{
    return isnan(count.value) || count.value == (double)found ||
           cmb_error_at(self->place.error, self->place.file, count.line, "%s is %g, but there are %zu", key,
                        count.value, found);
}

static bool read_setting(reader *self, const char *key, char *value)
{
    static const char *const settings[] = {"Type",      "AndMethod", "OrMethod",
                                           "ImpMethod", "AggMethod", "DefuzzMethod"};
    for (size_t i = 0; i < CMB_COUNT(settings); i++)
        if (is(key, settings[i]))
            return fuzzy_set(self->system, (fuzzy_setting)i, unquoted(value), self->place);
    if (is(key, "NumInputs"))
        return declare(self, &self->inputs, value);
    if (is(key, "NumOutputs"))
        return declare(self, &self->outputs, value);
    if (is(key, "NumRules"))
        return declare(self, &self->rules, value);
    return is(key, "Name") || is(key, "Version") || is(key, "DisableStructuralChecks") ||
           fuzzy_error(self->place, "unknown key '%.40s' in [System]", key);
}

/* MF1='name':'shape',[numbers] */
static bool read_term(reader *self, const char *key, char *value)
{
    int64_t number;
    if (!cmb_parse_integer(key + 2, &number) || number != (int64_t)self->variable->term_count + 1)
        return fuzzy_error(self->place, "expected MF%zu, not '%.40s'", self->variable->term_count + 1, key);
    char *numbers = strrchr(value, '['), *shape = strrchr(value, ':');
    char *comma = shape ? strchr(shape, ',') : NULL;
    if (!numbers || !comma || comma > numbers || !strchr(numbers, ']'))
        return fuzzy_error(self->place, "expected %s='name':'function',[numbers]", key);
    *shape++ = *comma = '\0';
    return read_numbers(self, numbers) &&
           fuzzy_add_term(self->system, self->variable, self->section == OUTPUT, unquoted(value),
                          unquoted(shape), self->numbers, self->number_count, self->place);
}

/* A Sugeno output needs no range, and a sample of MATLAB's gives it [0 0]. */
static bool read_range(reader *self, char *value)
{
    if (!read_numbers(self, value))
        return false;
    double *ends = self->numbers;
    if (self->section == OUTPUT && self->system->sugeno && self->number_count == 2 && ends[0] == ends[1]) {
        ends[0]--;
        ends[1]++;
    }
    return fuzzy_set_range(self->variable, ends, self->number_count, self->place);
}

static bool read_property(reader *self, const char *key, char *value)
{
    if (is(key, "Name")) {
        free(self->variable->name);
        self->variable->name = cmb_copy_text(unquoted(value));
        return true;
    }
    if (is(key, "Range"))
        return read_range(self, value);
    if (is(key, "NumMFs"))
        return declare(self, &self->terms, value);
    return strncasecmp(key, "MF", 2) == 0 ? read_term(self, key, value)
                                          : fuzzy_error(self->place, "unknown key '%.40s'", key);
}

/* 1 -2, 3 (0.5) : 1 */
static bool read_rule(reader *self, char *line)
{
    cmb_fuzzy *system = self->system;
    size_t count = system->input_count + system->output_count;
    if (!check_count(self, self->inputs, "NumInputs", system->input_count) ||
        !check_count(self, self->outputs, "NumOutputs", system->output_count) || !read_numbers(self, line))
        return false;
    if (self->number_count != count + 2)
        return fuzzy_error(
            self->place,
            "a rule has a term for each of %zu variables, a weight and a connective, but this has "
            "%zu numbers",
            count, self->number_count);
    CMB_RESERVE(self->rule_terms, count);
    for (size_t i = 0; i < count; i++) {
        if (self->numbers[i] != round(self->numbers[i]) || fabs(self->numbers[i]) > MOST_PARTS)
            return fuzzy_error(self->place, "%g is not the number of a term", self->numbers[i]);
        self->rule_terms[i] = (int)self->numbers[i];
    }
    double connective = self->numbers[count + 1];
    if (connective != 1 && connective != 2)
        return fuzzy_error(self->place, "a rule ends with 1 for AND or 2 for OR, not %g", connective);
    return fuzzy_add_rule(system, self->rule_terms, self->numbers[count], connective == 2, self->place);
}

static bool end_section(reader *self)
{
    const fuzzy_variable *variable = self->variable;
    self->variable = NULL;
    if (variable && variable->low == variable->high)
        return cmb_error_at(self->place.error, self->place.file, self->section_line, "'%s' has no Range",
                            variable->name);
    return !variable || check_count(self, self->terms, "NumMFs", variable->term_count);
}

static bool begin_variable(reader *self, const char *title, const char *kind, fuzzy_variable **list,
                           size_t *count)
{
    int64_t number;
    if (!cmb_parse_integer(title + strlen(kind), &number) || number != (int64_t)*count + 1)
        return fuzzy_error(self->place, "expected [%s%zu], not [%.40s]", kind, *count + 1, title);
    CMB_PUSH(*list, *count, (fuzzy_variable){.name = cmb_copy_text(title)});
    self->variable = &(*list)[*count - 1];
    self->terms.value = NAN;
    return true;
}

static bool begin_section(reader *self, char *line)
{
    cmb_fuzzy *system = self->system;
    line[strcspn(line, "]")] = '\0';
    const char *title = cmb_trim(line + 1);
    section next = is(title, "System") ? SYSTEM : is(title, "Rules") ? RULES : NO_SECTION;
    next = strncasecmp(title, "Input", 5) == 0 ? INPUT : strncasecmp(title, "Output", 6) == 0 ? OUTPUT : next;
    if (!end_section(self))
        return false;
    if (next == NO_SECTION || next < self->section)
        return fuzzy_error(self->place, "unexpected [%.40s]: the order is [System], inputs, outputs, [Rules]",
                           title);
    self->section = next;
    self->section_line = self->place.line;
    if (next == INPUT)
        return begin_variable(self, title, "Input", &system->inputs, &system->input_count);
    return next != OUTPUT || begin_variable(self, title, "Output", &system->outputs, &system->output_count);
}

static bool read_line(reader *self, char *line)
{
    if (!*line || *line == '%' || *line == '#')
        return true;
    if (*line == '[')
        return begin_section(self, line);
    if (self->section == RULES)
        return read_rule(self, line);
    char *value = strchr(line, '=');
    if (!value || self->section == NO_SECTION)
        return fuzzy_error(self->place, "expected %s",
                           self->section == NO_SECTION ? "[System]" : "Key=value");
    *value++ = '\0';
    return self->variable ? read_property(self, cmb_trim(line), cmb_trim(value))
                          : read_setting(self, cmb_trim(line), cmb_trim(value));
}

cmb_fuzzy *cmb_fuzzy_read(const char *path, cmb_error *error)
{
    reader self = {.system = fuzzy_create(), .place = {path, 1, error}};
    self.inputs.value = self.outputs.value = self.rules.value = NAN;
    cmb_text text;
    bool good = cmb_text_open(&text, path, error);
    for (char *line; good && (line = cmb_text_line(&text));) {
        self.place.line = text.line;
        good = read_line(&self, line);
    }
    if (good && end_section(&self))
        check_count(&self, self.rules, "NumRules", self.system->rule_count);
    cmb_text_close(&text);
    free(self.numbers);
    free(self.rule_terms);
    return fuzzy_finish(self.system, self.place);
}
