#include "network.h"
#include <camber/geometry.h>
#include <camber/memory.h>

#define LEAST_SPREAD 0.1

/* The network's layers for one row. */
typedef struct {
    double x[ANFIS_MOST_INPUTS + 1]; /* with a last 1 */
    double weights[ANFIS_MOST_RULES], answers[ANFIS_MOST_RULES];
    double output, target;
} pass;

static size_t term_of(const anfis *network, size_t rule, size_t input)
{
    for (size_t i = network->input_count - 1; i > input; i--)
        rule /= network->inputs[i].term_count;
    return rule % network->inputs[input].term_count;
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void forward(const anfis *network, anfis_data data, size_t index, pass *layers)
{
    size_t inputs = network->input_count, rules = 1;
    const double *row = data.rows + index * (inputs + 1);
    layers->weights[0] = layers->x[inputs] = 1;
    for (size_t i = 0; i < inputs; i++) {
        const anfis_input *input = &network->inputs[i];
        layers->x[i] = (row[i] - input->mean) / input->deviation;
        double degrees[ANFIS_MOST_TERMS], total = 0;
        for (size_t j = 0; j < input->term_count; j++) {
            double z = (layers->x[i] - input->terms[j].centre) / input->terms[j].spread;
            degrees[j] = exp(-z * z / 2) + 1e-300;
            total += degrees[j];
        }
        rules *= input->term_count;
        for (size_t rule = rules; rule-- > 0;)
            layers->weights[rule] =
                layers->weights[rule / input->term_count] * degrees[rule % input->term_count] / total;
    }
    for (size_t rule = 0; rule < rules; rule++)
        layers->answers[rule] = dot(network->consequents[rule], layers->x, inputs + 1);
    layers->output = dot(layers->weights, layers->answers, rules);
    layers->target = row[inputs];
}

static anfis_input describe_column(anfis_data data, size_t column, size_t width)
{
    anfis_input described = {.range = {INFINITY, -INFINITY}};
    for (size_t row = 0; row < data.count; row++)
        described.mean += data.rows[row * width + column] / (double)data.count;
    for (size_t row = 0; row < data.count; row++) {
        double value = data.rows[row * width + column];
        described.deviation += cmb_square(value - described.mean) / (double)data.count;
        described.range = (cmb_interval){fmin(described.range.low, value), fmax(described.range.high, value)};
    }
    described.deviation = sqrt(described.deviation);
    if (described.deviation < 1e-9) { /* a constant teaches nothing */
        described.deviation = 1;
        described.range = (cmb_interval){described.mean - 1, described.mean + 1};
    }
    return described;
}

void anfis_initialise(anfis *network, anfis_data data)
{
    size_t width = network->input_count + 1;
    network->rule_count = 1;
    network->output_range = describe_column(data, width - 1, width).range;
    for (size_t i = 0; i < network->input_count; i++) {
        anfis_input *input = &network->inputs[i], column = describe_column(data, i, width);
        column.name = input->name;
        column.term_count = input->term_count;
        double low = (column.range.low - column.mean) / column.deviation;
        double high = (column.range.high - column.mean) / column.deviation;
        double apart = (high - low) / fmax((double)column.term_count - 1, 1);
        for (size_t j = 0; j < column.term_count; j++)
            column.terms[j] = (anfis_term){low + apart * (double)j, apart / 2};
        network->rule_count *= column.term_count;
        *input = column;
    }
}

/* Normal equations, of which the lower triangle is kept. */
typedef struct {
    size_t size;
    double *matrix, *values;
} equations;

static equations equations_of(size_t size)
{
    return (equations){size, CMB_NEW(double, size *size), CMB_NEW(double, size)};
}

static void add_row(equations *self, const double *restrict row, double target)
{
    for (size_t i = 0; i < self->size; i++) {
        double *restrict sums = self->matrix + i * self->size;
        for (size_t j = 0; j <= i; j++)
            sums[j] += row[i] * row[j];
        self->values[i] += row[i] * target;
    }
}

/* By Cholesky's factors. Frees the matrix and returns the solution. */
static double *solve(equations self, double ridge)
{
    size_t n = self.size;
    double *x = self.values;
    for (size_t i = 0; i < n; i++) {
        double *row = self.matrix + i * n;
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - dot(row, self.matrix + j * n, j)) / self.matrix[j * n + j];
        row[i] = sqrt(fmax(row[i] - dot(row, row, i), 0) + ridge);
        x[i] = (x[i] - dot(row, x, i)) / row[i];
    }
    for (size_t i = n; i-- > 0;) {
        x[i] /= self.matrix[i * n + i];
        for (size_t j = 0; j < i; j++)
            x[j] -= self.matrix[i * n + j] * x[i];
    }
    free(self.matrix);
    return x;
}

void anfis_fit_consequents(anfis *network, anfis_data data, double ridge)
{
    const double least_ridge = 1e-9;
    size_t width = network->input_count + 1;
    pass layers = {0};
    equations plain = equations_of(width);
    for (size_t row = 0; row < data.count; row++) {
        forward(network, data, row, &layers);
        add_row(&plain, layers.x, layers.target);
    }
    double *shared = solve(plain, least_ridge * (double)data.count);

    equations ruled = equations_of(network->rule_count * width);
    double *weighted = CMB_NEW(double, ruled.size);
    for (size_t row = 0; row < data.count; row++) {
        forward(network, data, row, &layers);
        for (size_t i = 0; i < ruled.size; i++)
            weighted[i] = layers.weights[i / width] * layers.x[i % width];
        add_row(&ruled, weighted, layers.target - dot(shared, layers.x, width));
    }
    double *own = solve(ruled, fmax(ridge, least_ridge) * (double)data.count);
    for (size_t i = 0; i < ruled.size; i++)
        network->consequents[i / width][i % width] = shared[i % width] + own[i];
    free(shared);
    free(weighted);
    free(own);
}

static void add_gradient(const anfis *network, const pass *layers, anfis_term slopes[][ANFIS_MOST_TERMS])
{
    for (size_t rule = 0; rule < network->rule_count; rule++) {
        double by_log_weight = (layers->output - layers->target) * layers->weights[rule] *
                               (layers->answers[rule] - layers->output);
        for (size_t i = 0; i < network->input_count; i++) {
            if (network->inputs[i].term_count == 1)
                continue;
            size_t j = term_of(network, rule, i);
            anfis_term term = network->inputs[i].terms[j];
            double z = (layers->x[i] - term.centre) / term.spread;
            slopes[i][j].centre += by_log_weight * z / term.spread;
            slopes[i][j].spread += by_log_weight * z * z / term.spread;
        }
    }
}

void anfis_descend(anfis *network, anfis_data data, double step)
{
    anfis_term slopes[ANFIS_MOST_INPUTS][ANFIS_MOST_TERMS] = {0};
    pass layers = {0};
    for (size_t row = 0; row < data.count; row++) {
        forward(network, data, row, &layers);
        add_gradient(network, &layers, slopes);
    }
    double squares = 0;
    for (size_t i = 0; i < network->input_count; i++)
        for (size_t j = 0; j < network->inputs[i].term_count; j++)
            squares += cmb_square(slopes[i][j].centre) + cmb_square(slopes[i][j].spread);
    for (size_t i = 0; i < network->input_count && squares > 0; i++) {
        for (size_t j = 0; j < network->inputs[i].term_count; j++) {
            anfis_term *term = &network->inputs[i].terms[j];
            term->centre -= step * slopes[i][j].centre / sqrt(squares);
            term->spread = fmax(term->spread - step * slopes[i][j].spread / sqrt(squares), LEAST_SPREAD);
        }
    }
}

double anfis_rms_error(const anfis *network, anfis_data data)
{
    double squares = 0;
    pass layers = {0};
    for (size_t row = 0; row < data.count; row++) {
        forward(network, data, row, &layers);
        squares += cmb_square(layers.output - layers.target);
    }
    return sqrt(squares / (double)data.count);
}

static void write_input(const anfis_input *input, size_t number, FILE *file)
{
    fprintf(file, "\n[Input%zu]\nName='%s'\nRange=[%.9g %.9g]\nNumMFs=%zu\n", number, input->name,
            input->range.low, input->range.high, input->term_count);
    for (size_t j = 0; j < input->term_count; j++)
        fprintf(file, "MF%zu='%s%zu':'gaussmf',[%.9g %.9g]\n", j + 1, input->name, j + 1,
                input->terms[j].spread * input->deviation,
                input->mean + input->terms[j].centre * input->deviation);
}

static void write_consequent(const anfis *network, size_t rule, FILE *file)
{
    double constant = network->consequents[rule][network->input_count];
    fprintf(file, "MF%zu='rule%zu':'linear',[", rule + 1, rule + 1);
    for (size_t i = 0; i < network->input_count; i++) {
        double slope = network->consequents[rule][i] / network->inputs[i].deviation;
        constant -= slope * network->inputs[i].mean;
        fprintf(file, "%.9g ", slope);
    }
    fprintf(file, "%.9g]\n", constant);
}

void anfis_write(const anfis *network, const char *output_name, FILE *file)
{
    fprintf(file,
            "[System]\nName='anfis'\nType='sugeno'\nVersion=2.0\nNumInputs=%zu\nNumOutputs=1\nNumRules=%zu\n"
            "AndMethod='prod'\nOrMethod='probor'\nImpMethod='prod'\nAggMethod='sum'\nDefuzzMethod='wtaver'\n",
            network->input_count, network->rule_count);
    for (size_t i = 0; i < network->input_count; i++)
        write_input(&network->inputs[i], i + 1, file);
    fprintf(file, "\n[Output1]\nName='%s'\nRange=[%.9g %.9g]\nNumMFs=%zu\n", output_name,
            network->output_range.low, network->output_range.high, network->rule_count);
    for (size_t rule = 0; rule < network->rule_count; rule++)
        write_consequent(network, rule, file);
    fputs("\n[Rules]\n", file);
    for (size_t rule = 0; rule < network->rule_count; rule++) {
        for (size_t i = 0; i < network->input_count; i++)
            fprintf(file, "%s%zu", i ? " " : "",
                    network->inputs[i].term_count > 1 ? term_of(network, rule, i) + 1 : 0);
        fprintf(file, ", %zu (1) : 1\n", rule + 1);
    }
}
