/* The inside of a fuzzy system, and what its two readers share. */
#ifndef CAMBER_FUZZY_SYSTEM_H
#define CAMBER_FUZZY_SYSTEM_H

#include <camber/fuzzy.h>
#include <camber/memory.h>
#include <math.h>

#define FUZZY_MOST_SAMPLES 8192
#define FUZZY_LANES 16 /* samples are handled in blocks of this many, which compilers vectorise */

typedef enum {
    TRIMF,
    TRAPMF,
    GAUSSMF,
    GAUSS2MF,
    GBELLMF,
    SIGMF,
    DSIGMF,
    PSIGMF,
    PIMF,
    SMF,
    ZMF,
    LINSMF,
    LINZMF,
    CONSTANT,
    LINEAR
} fuzzy_shape;
#define FUZZY_SHAPES                                                                                         \
    "trimf|trapmf|gaussmf|gauss2mf|gbellmf|sigmf|dsigmf|psigmf|pimf|smf|zmf|linsmf|linzmf|constant|linear"

typedef enum { MINIMUM, PRODUCT, MAXIMUM, PROBOR, SUM } fuzzy_operator;
typedef enum { CENTROID, BISECTOR, MOM, LOM, SOM, WTAVER, WTSUM } fuzzy_defuzzifier;
typedef enum { SET_TYPE, SET_AND, SET_OR, SET_IMPLICATION, SET_AGGREGATION, SET_DEFUZZIFIER } fuzzy_setting;

/* Where something was written. */
typedef struct {
    const char *file;
    size_t line;
    cmb_error *error;
} fuzzy_place;

#define fuzzy_error(place, ...) cmb_error_at((place).error, (place).file, (place).line, __VA_ARGS__)

typedef struct {
    char *name;
    fuzzy_shape shape;
    double *params;
    size_t param_count;
    double degree;       /* of an input's term, in the evaluation at hand */
    float *samples;      /* of a Mamdani output's term, and then of its negation */
    double strongest[2]; /* of the rules that conclude it, and its negation */
    size_t first, end;   /* the samples that are not zero */
} fuzzy_term;

typedef struct {
    char *name;
    double low, high;
    fuzzy_term *terms;
    size_t term_count;
    size_t samples; /* midpoints across the range of a Mamdani output */
} fuzzy_variable;

typedef struct {
    int *terms; /* for each input and then each output: from 1, negative for NOT, 0 if unused */
    double weight, strength;
    bool any; /* OR */
} fuzzy_rule;

struct cmb_fuzzy {
    bool sugeno, has_defuzzifier;
    fuzzy_operator conjunction, disjunction, implication, aggregation;
    fuzzy_defuzzifier defuzzifier;
    fuzzy_variable *inputs, *outputs;
    size_t input_count, output_count;
    fuzzy_rule *rules;
    size_t rule_count;
    float aggregate[FUZZY_MOST_SAMPLES];
};

double fuzzy_membership(const fuzzy_term *term, double x);

/* A reader calls these in this order. Each returns false after recording what is wrong. */
cmb_fuzzy *fuzzy_create(void);
bool fuzzy_set(cmb_fuzzy *system, fuzzy_setting setting, const char *name, fuzzy_place place);
bool fuzzy_set_range(fuzzy_variable *variable, const double *ends, size_t count, fuzzy_place place);
bool fuzzy_add_term(const cmb_fuzzy *system, fuzzy_variable *variable, bool is_output, const char *name,
                    const char *shape, const double *params, size_t count, fuzzy_place place);
bool fuzzy_add_rule(cmb_fuzzy *system, const int *terms, double weight, bool any, fuzzy_place place);

/* Returns the system ready for use; or frees it and returns NULL, if there was or is an error. */
cmb_fuzzy *fuzzy_finish(cmb_fuzzy *system, fuzzy_place place);

#endif
