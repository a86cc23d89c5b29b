/* Jang's (1993) adaptive network: Gaussian terms on a grid of some inputs, and for each cell a rule whose
 * output is linear in all inputs. It works on inputs of mean 0 and spread 1. */
#ifndef CONTROL_ANFIS_NETWORK_H
#define CONTROL_ANFIS_NETWORK_H

#include <camber/msg/geometry.h>
#include <stdio.h>

#define ANFIS_MOST_INPUTS 12
#define ANFIS_MOST_TERMS 9
#define ANFIS_MOST_RULES 128

typedef struct {
    const double *rows; /* each the inputs and then the target */
    size_t count;
} anfis_data;

typedef struct {
    double centre, spread;
} anfis_term;

typedef struct {
    const char *name;
    double mean, deviation;
    cmb_interval range;
    anfis_term terms[ANFIS_MOST_TERMS];
    size_t term_count; /* with one, the input is in no premise */
} anfis_input;

typedef struct {
    anfis_input inputs[ANFIS_MOST_INPUTS];
    size_t input_count, rule_count;
    double consequents[ANFIS_MOST_RULES][ANFIS_MOST_INPUTS + 1];
    cmb_interval output_range;
} anfis;

/* Spreads the terms evenly over the data. Set the inputs' names and counts of terms first. */
void anfis_initialise(anfis *network, anfis_data data);

/* Least squares for the consequents. `ridge` pulls each rule towards the one linear fit of all the data,
 * which is then what a rule with little data says. */
void anfis_fit_consequents(anfis *network, anfis_data data, double ridge);

/* Moves the terms by `step` down the gradient of the squared error. */
void anfis_descend(anfis *network, anfis_data data, double step);

double anfis_rms_error(const anfis *network, anfis_data data);

/* As a MATLAB .fis file, in the data's own units. */
void anfis_write(const anfis *network, const char *output_name, FILE *file);

#endif
