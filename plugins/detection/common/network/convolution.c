#include "convolution.h"

#include "winograd.h"

#include <camber/memory.h>
#include <math.h>

enum {
    BATCH_ROWS = 20
}; /* of the matrix at a time: they stay in the cache, and a product takes five at once */

static void copy_or_clear(float *to, const float *from, int64_t count)
{
    if (from)
        memcpy(to, from, (size_t)count * sizeof(float));
    else
        memset(to, 0, (size_t)count * sizeof(float));
}

/* What the kernel covers for one output pixel, in the weights' order. */
static void copy_patch(const convolution *self, int64_t row, int64_t column, float *patch)
{
    const tensor *in = &self->in;
    window down = self->down, across = self->across;
    int64_t top = row * down.stride - down.before, left = column * across.stride - across.before;
    int64_t channels = self->weights.size[CHANNEL];
    bool in_one_piece =
        self->groups == 1 && across.dilation == 1 && left >= 0 && left + across.size <= in->size[COLUMN];
    int64_t pixels = in_one_piece ? across.size : 1;
    for (int64_t first = 0; first < in->size[CHANNEL]; first += channels)
        for (int64_t y = top; y < top + window_span(down); y += down.dilation)
            for (int64_t x = left; x < left + window_span(across); x += pixels * across.dilation) {
                bool inside = y >= 0 && x >= 0 && y < in->size[ROW] && x < in->size[COLUMN];
                copy_or_clear(patch,
                              inside ? in->data + y * in->stride[ROW] + x * in->stride[COLUMN] + first : NULL,
                              pixels * channels);
                patch += pixels * channels;
            }
}

static bool is_pointwise(window along)
{
    return along.size == 1 && along.stride == 1 && !along.before && !along.after;
}

static void convolve_pixels(const convolution *self, const band *work, int64_t first, int64_t count)
{
    int64_t columns = self->out.size[COLUMN], length = (int64_t)work->product.inputs * self->groups;
    bool as_they_lie = is_pointwise(self->down) && is_pointwise(self->across);
    for (int64_t i = 0; i < count && !as_they_lie; i++)
        copy_patch(self, (first + i) / columns, (first + i) % columns, work->patches + i * length);
    matrix_apply(&work->product, self->out.data + first * self->out.size[CHANNEL],
                 as_they_lie ? self->in.data + first * length : work->patches, (size_t)count);
}

static int64_t tiles_along(const convolution *self, int axis)
{
    return (self->out.size[axis] + TILE_SIDE - 1) / TILE_SIDE;
}

static void convolve_tiles(const convolution *self, const band *work, int64_t first, int64_t count)
{
    int64_t across = tiles_along(self, COLUMN);
    for (int64_t i = 0; i < count; i++)
        winograd_patch(self, (first + i) / across * TILE_SIDE, (first + i) % across * TILE_SIDE,
                       work->patches + i * PATCH_SIZE * self->in.size[CHANNEL]);
    matrix_apply(&work->product, work->products, work->patches, (size_t)count);
    for (int64_t i = 0; i < count; i++)
        winograd_tile(self, (first + i) / across * TILE_SIDE, (first + i) % across * TILE_SIDE,
                      work->products + i * PATCH_SIZE * self->out.size[CHANNEL]);
}

/* The batches are the same for any number of bands, and so are the results. */
static void run_band(void *context, size_t index, unsigned worker)
{
    (void)worker;
    const convolution *self = context;
    int64_t total = self->transformed ? tiles_along(self, ROW) * tiles_along(self, COLUMN)
                                      : self->out.size[ROW] * self->out.size[COLUMN];
    size_t batches = (size_t)(total + BATCH_ROWS - 1) / BATCH_ROWS;
    for (size_t batch = batches * index / self->band_count; batch < batches * (index + 1) / self->band_count;
         batch++) {
        int64_t first = (int64_t)batch * BATCH_ROWS,
                count = total - first < BATCH_ROWS ? total - first : BATCH_ROWS;
        (self->transformed ? convolve_tiles : convolve_pixels)(self, &self->bands[index], first, count);
    }
}

void convolution_prepare(convolution *self, unsigned threads, bool by_library)
{
    size_t inputs = (size_t)self->weights.size[CHANNEL], outputs = (size_t)self->out.size[CHANNEL];
    size_t groups = (size_t)self->groups, taps = (size_t)(self->down.size * self->across.size);
    matrix product = {groups, taps * inputs, outputs / groups, self->weights.data, self->bias, self->lowest,
                      NULL,   NULL};
    if (winograd_suits(self)) {
        self->transformed = winograd_weights(self);
        self->zeros = CMB_NEW(float, inputs);
        product = (matrix){PATCH_SIZE, inputs, outputs, self->transformed, NULL, -INFINITY, NULL, NULL};
    }
    while (self->band_count < threads && self->band_count < MOST_BANDS) {
        band *next = &self->bands[self->band_count++];
        *next = (band){product, CMB_NEW(float, BATCH_ROWS *product.groups *product.inputs + SPARE_NUMBERS),
                       self->transformed ? CMB_NEW(float, outputs *BATCH_ROWS *PATCH_SIZE) : NULL};
        matrix_prepare(&next->product, by_library);
    }
}

void convolution_run(convolution *self, const cmb_host *host)
{
    if (host)
        host->parallel_for(host, self->band_count, run_band, self);
    for (size_t i = 0; !host && i < self->band_count; i++)
        run_band(self, i, 0);
}

void convolution_free(convolution *self)
{
    while (self->band_count) {
        band *last = &self->bands[--self->band_count];
        matrix_free(&last->product);
        free(last->patches);
        free(last->products);
    }
    free(self->transformed);
    free(self->zeros);
    self->transformed = self->zeros = NULL;
}
