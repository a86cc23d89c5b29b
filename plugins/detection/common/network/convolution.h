/* A convolution as a matrix product: of the patches under its kernel, or of Winograd's transforms of them. */
#ifndef CONVOLUTION_H
#define CONVOLUTION_H

#include "matrix.h"
#include "tensor.h"

#include <camber/host.h>

enum { MOST_BANDS = 8 };

/* How a kernel slides along the rows, or along the columns. */
typedef struct {
    int64_t size, stride, dilation, before, after;
} window;

static inline int64_t window_span(window of)
{
    return (of.size - 1) * of.dilation + 1;
}

/* What one thread works with, on its band of the output's rows. */
typedef struct {
    matrix product;
    float *patches, *products;
} band;

typedef struct {
    tensor in, out, weights; /* dense, with their channels last */
    const float *bias;
    window down, across;
    int64_t groups;
    float lowest; /* as of a matrix */

    float *transformed, *zeros; /* for Winograd's method: the weights, and a pixel of the padding */
    size_t band_count;
    band bands[MOST_BANDS];
} convolution;

void convolution_prepare(convolution *self, unsigned threads, bool by_library);

/* With no host, on this thread. */
void convolution_run(convolution *self, const cmb_host *host);
void convolution_free(convolution *self);

#endif
