#include "winograd.h"

#include <camber/memory.h>
#include <camber/simd.h>

enum { KERNEL_SIDE = 3 };

static bool is_plain(window along)
{
    return along.size == KERNEL_SIDE && along.stride == 1 && along.dilation == 1;
}

bool winograd_suits(const convolution *layer)
{
    return is_plain(layer->down) && is_plain(layer->across) && layer->groups == 1 &&
           layer->in.size[CHANNEL] % LANES == 0 && layer->out.size[CHANNEL] % LANES == 0;
}

float *winograd_weights(const convolution *layer)
{
    static const double G[PATCH_SIDE][KERNEL_SIDE] = {{1 / 4., 0, 0},
                                                      {-1 / 6., -1 / 6., -1 / 6.},
                                                      {-1 / 6., 1 / 6., -1 / 6.},
                                                      {1 / 24., 1 / 12., 1 / 6.},
                                                      {1 / 24., -1 / 12., 1 / 6.},
                                                      {0, 0, 1}};
    tensor kernels = layer->weights;
    float *weights = CMB_NEW(float, (size_t)(PATCH_SIZE * kernels.size[0] * kernels.size[CHANNEL])),
          *next = weights;
    for (int place = 0; place < PATCH_SIZE; place++)
        for (int64_t pair = 0; pair < kernels.size[0] * kernels.size[CHANNEL]; pair++) {
            const float *kernel = kernels.data + pair / kernels.size[CHANNEL] * kernels.stride[0] +
                                  pair % kernels.size[CHANNEL];
            double sum = 0;
            for (int tap = 0; tap < KERNEL_SIDE * KERNEL_SIDE; tap++)
                sum += G[place / PATCH_SIDE][tap / KERNEL_SIDE] * G[place % PATCH_SIDE][tap % KERNEL_SIDE] *
                       kernel[tap * kernels.size[CHANNEL]];
            *next++ = (float)sum;
        }
    return weights;
}

/* The paper's B transposed, along one side. */
CMB_KERNEL void spread(lanes *out, int64_t stride, const lanes in[PATCH_SIDE])
{
    lanes even = in[4] - 4 * in[2], odd = in[3] - 4 * in[1], near = in[4] - in[2], far = 2 * (in[3] - in[1]);
    out[0] = 4 * (in[0] - in[2]) + near;
    out[stride] = even + odd;
    out[2 * stride] = even - odd;
    out[3 * stride] = near + far;
    out[4 * stride] = near - far;
    out[5 * stride] = in[5] - in[3] - 2 * far;
}

/* Its A transposed. */
CMB_KERNEL void gather(lanes *out, int64_t out_stride, const lanes *in, int64_t stride)
{
    lanes sum = in[stride] + in[2 * stride], difference = in[stride] - in[2 * stride];
    lanes far_sum = in[3 * stride] + in[4 * stride], far_difference = in[3 * stride] - in[4 * stride];
    out[0] = in[0] + sum + far_sum;
    out[out_stride] = difference + 2 * far_difference;
    out[2 * out_stride] = sum + 4 * far_sum;
    out[3 * out_stride] = difference + 8 * far_difference + in[5 * stride];
}

CMB_KERNEL void transform_patch(const convolution *layer, int64_t row, int64_t column, lanes *patch)
{
    const tensor *in = &layer->in;
    const lanes *pixels[PATCH_SIDE][PATCH_SIDE];
    for (int64_t i = 0, y = row - layer->down.before; i < PATCH_SIDE; i++, y++)
        for (int64_t j = 0, x = column - layer->across.before; j < PATCH_SIDE; j++, x++) {
            bool inside = (uint64_t)y < (uint64_t)in->size[ROW] && (uint64_t)x < (uint64_t)in->size[COLUMN];
            pixels[i][j] = (const lanes *)(inside ? in->data + y * in->stride[ROW] + x * in->stride[COLUMN]
                                                  : layer->zeros);
        }
    for (int64_t block = 0, blocks = in->size[CHANNEL] / LANES; block < blocks; block++) {
        lanes columns[PATCH_SIZE];
        for (int i = 0; i < PATCH_SIDE; i++) {
            const lanes *const *line = pixels[i];
            spread(columns + i, PATCH_SIDE,
                   (lanes[]){line[0][block], line[1][block], line[2][block], line[3][block], line[4][block],
                             line[5][block]});
        }
        for (int64_t j = 0; j < PATCH_SIDE; j++)
            spread(patch + j * blocks + block, PATCH_SIDE * blocks, columns + j * PATCH_SIDE);
    }
}

CMB_KERNEL void transform_tile(const convolution *layer, int64_t row, int64_t column, const lanes *products)
{
    const tensor out = layer->out;
    const float lowest = layer->lowest;
    int64_t rows = out.size[ROW] - row, columns = out.size[COLUMN] - column,
            blocks = out.size[CHANNEL] / LANES;
    for (int64_t block = 0; block < blocks; block++) {
        lanes half[TILE_SIDE * PATCH_SIDE], line[TILE_SIDE], bias = ((const lanes *)layer->bias)[block];
        for (int64_t j = 0; j < PATCH_SIDE; j++)
            gather(half + j, PATCH_SIDE, products + j * blocks + block, PATCH_SIDE * blocks);
        for (int64_t i = 0; i < TILE_SIDE && i < rows; i++) {
            gather(line, 1, half + i * PATCH_SIDE, 1);
            lanes *pixel = (lanes *)(out.data + (row + i) * out.stride[ROW]) + column * blocks + block;
            for (int64_t j = 0; j < TILE_SIDE && j < columns; j++) {
                lanes sum = line[j] + bias;
                pixel[j * blocks] = AT_LEAST(sum, lowest);
            }
        }
    }
}

CMB_AVX2 static void patch_by_avx2(const convolution *layer, int64_t row, int64_t column, float *patch)
{
    transform_patch(layer, row, column, (lanes *)patch);
}

CMB_AVX2 static void tile_by_avx2(const convolution *layer, int64_t row, int64_t column,
                                  const float *products)
{
    transform_tile(layer, row, column, (const lanes *)products);
}

void winograd_patch(const convolution *layer, int64_t row, int64_t column, float *patch)
{
    if (cmb_has_avx2())
        patch_by_avx2(layer, row, column, patch);
    else
        transform_patch(layer, row, column, (lanes *)patch);
}

void winograd_tile(const convolution *layer, int64_t row, int64_t column, const float *products)
{
    if (cmb_has_avx2())
        tile_by_avx2(layer, row, column, products);
    else
        transform_tile(layer, row, column, (const lanes *)products);
}
