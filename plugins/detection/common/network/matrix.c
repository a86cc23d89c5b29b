#include "matrix.h"

#include <camber/memory.h>
#include <camber/simd.h>
#include <math.h>

#ifdef HAVE_XNNPACK
#include <xnnpack.h>
#endif

enum { BLOCK_ROWS = 5, BLOCK_OUTPUTS = 2 * LANES }; /* ten sums, which AVX2 holds in its registers */

static size_t blocks_of(const matrix *self)
{
    return (self->outputs + BLOCK_OUTPUTS - 1) / BLOCK_OUTPUTS;
}

/* For each block of outputs: its biases, and then its weights for one input after another. */
static float *pack(const matrix *self)
{
    size_t block_size = (self->inputs + 1) * BLOCK_OUTPUTS;
    float *packed = CMB_NEW(float, self->groups *blocks_of(self) * block_size);
    for (size_t output = 0; output < self->groups * self->outputs; output++) {
        size_t group = output / self->outputs, place = output % self->outputs;
        float *lane =
            packed + (group * blocks_of(self) + place / BLOCK_OUTPUTS) * block_size + place % BLOCK_OUTPUTS;
        lane[0] = self->bias ? self->bias[output] : 0;
        for (size_t i = 0; i < self->inputs; i++)
            lane[(i + 1) * BLOCK_OUTPUTS] = self->weights[output * self->inputs + i];
    }
    return packed;
}

CMB_KERNEL void multiply_block(const matrix *self, float *out, const float *in, const lanes *weights,
                               size_t rows, size_t outputs)
{
    lanes sums[BLOCK_ROWS][2];
    const float *lines[BLOCK_ROWS];
#pragma GCC unroll 5
    for (size_t row = 0; row < BLOCK_ROWS; row++) {
        sums[row][0] = weights[0], sums[row][1] = weights[1];
        lines[row] = in + (row < rows ? row : 0) * self->groups * self->inputs;
    }
    for (size_t i = 0; i < self->inputs; i++) {
        weights += 2;
#pragma GCC unroll 5
        for (size_t row = 0; row < BLOCK_ROWS; row++)
            sums[row][0] += lines[row][i] * weights[0], sums[row][1] += lines[row][i] * weights[1];
    }
#pragma GCC unroll 5
    for (size_t row = 0; row < BLOCK_ROWS; row++) {
        lanes results[2] = {AT_LEAST(sums[row][0], self->lowest), AT_LEAST(sums[row][1], self->lowest)};
        lanes *place = (lanes *)(out + (row < rows ? row : 0) * self->groups * self->outputs);
        if (outputs >= BLOCK_OUTPUTS)
            place[0] = results[0], place[1] = results[1];
        else
            memcpy(place, results, outputs * sizeof(float));
    }
}

CMB_KERNEL void multiply(const matrix *self, float *out, const float *in, size_t rows)
{
    const matrix own = *self; /* which no store can change */
    const lanes *weights = (const lanes *)own.packed;
    for (size_t group = 0; group < own.groups; group++)
        for (size_t first = 0; first < own.outputs; first += BLOCK_OUTPUTS, weights += 2 * (own.inputs + 1))
            for (size_t row = 0; row < rows; row += BLOCK_ROWS)
                multiply_block(&own, out + (row * own.groups + group) * own.outputs + first,
                               in + (row * own.groups + group) * own.inputs, weights, rows - row,
                               own.outputs - first);
}

CMB_AVX2 static void multiply_by_avx2(const matrix *self, float *out, const float *in, size_t rows)
{
    multiply(self, out, in, rows);
}

void matrix_prepare(matrix *self, bool by_library)
{
#ifdef HAVE_XNNPACK
    /* As a convolution of 1 x 1, since XNNPACK's matrix product has no groups. */
    if (by_library && xnn_initialize(NULL) == xnn_status_success)
        xnn_create_convolution2d_nhwc_f32(0, 0, 0, 0, 1, 1, 1, 1, 1, 1, (uint32_t)self->groups, self->inputs,
                                          self->outputs, self->groups * self->inputs,
                                          self->groups * self->outputs, self->weights, self->bias,
                                          self->lowest, INFINITY, 0, &self->library);
#endif
    if (!by_library || !self->library)
        self->packed = pack(self);
}

void matrix_apply(const matrix *self, float *out, const float *in, size_t rows)
{
    if (self->packed && cmb_has_avx2())
        multiply_by_avx2(self, out, in, rows);
    else if (self->packed)
        multiply(self, out, in, rows);
#ifdef HAVE_XNNPACK
    else if (xnn_setup_convolution2d_nhwc_f32(self->library, 1, 1, rows, in, out, NULL) == xnn_status_success)
        xnn_run_operator(self->library, NULL);
#endif
}

void matrix_free(matrix *self)
{
#ifdef HAVE_XNNPACK
    if (self->library)
        xnn_delete_operator(self->library);
#endif
    free(self->packed);
}
