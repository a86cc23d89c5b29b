/* Rows of numbers times constant weights, where a network spends its time: by XNNPACK, or by loops that need
 * no library and give the same bits on every processor. */
#ifndef MATRIX_H
#define MATRIX_H

#include <stdbool.h>
#include <stddef.h>

enum { SPARE_NUMBERS = 16 }; /* after any input, since XNNPACK reads a little beyond */
enum { LANES = 8 };

typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

/* For a lowest of 0 or minus infinity. */
#define AT_LEAST(numbers, lowest)                                                                            \
    ((lanes)((__typeof__((numbers) < (lowest)))(numbers) & ~((numbers) < (lowest))))

/* A row has `inputs` numbers for each group, and gives `outputs` for each. */
typedef struct {
    size_t groups, inputs, outputs;
    const float *weights, *bias; /* the weights of one output after another; the bias may be NULL */
    float lowest;                /* minus infinity, or 0 to do a ReLU's work */
    struct xnn_operator *library;
    float *packed;
} matrix;

/* It then serves one thread at a time. */
void matrix_prepare(matrix *self, bool by_library);
void matrix_apply(const matrix *self, float *out, const float *in, size_t rows);
void matrix_free(matrix *self);

#endif
