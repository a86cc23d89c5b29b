#include "plane.h"

#include <camber/memory.h>
#include <camber/simd.h>
#include <math.h>

static const double BLUR_REACH = 2.5;                           /* deviations */
static const float RED = 0.299f, GREEN = 0.587f, BLUE = 0.114f; /* ITU-R BT.601 */

void plane_resize(plane *self, int width, int height)
{
    self->width = width;
    self->height = height;
    self->stride = width + 2 * RIM;
    /* The last row is scratch for the blur. */
    CMB_RESERVE(self->memory, (size_t)self->stride * (size_t)(height + 2 * RIM + 1));
    self->values = self->memory + RIM * self->stride + RIM;
}

void plane_fill_rim(plane *self)
{
    for (int y = 0; y < self->height; y++) {
        float *row = plane_row(self, y);
        for (int i = 1; i <= RIM; i++) {
            row[-i] = row[0];
            row[self->width - 1 + i] = row[self->width - 1];
        }
    }
    size_t bytes = (size_t)self->stride * sizeof(float);
    for (int i = 1; i <= RIM; i++) {
        memcpy(plane_row(self, -i) - RIM, plane_row(self, 0) - RIM, bytes);
        memcpy(plane_row(self, self->height - 1 + i) - RIM, plane_row(self, self->height - 1) - RIM, bytes);
    }
}

void plane_free(plane *self)
{
    free(self->memory);
}

bool is_whole_image(const cmb_image *image)
{
    return image->width && image->height && (image->channels == 1 || image->channels == 3) &&
           image->size == (size_t)image->width * image->height * image->channels;
}

CMB_KERNEL void mix_greys(float *restrict row, const uint8_t *restrict rgb, size_t width)
{
    for (size_t x = 0; x < width; x++)
        row[x] = RED * (float)rgb[3 * x] + GREEN * (float)rgb[3 * x + 1] + BLUE * (float)rgb[3 * x + 2];
}

CMB_AVX2 static void mix_greys_avx2(float *row, const uint8_t *rgb, size_t width)
{
    mix_greys(row, rgb, width);
}

void plane_of_image(plane *self, const cmb_image *image)
{
    plane_resize(self, (int)image->width, (int)image->height);
    for (int y = 0; y < self->height; y++) {
        const uint8_t *pixels = image->pixels + (size_t)y * image->width * image->channels;
        float *row = plane_row(self, y);
        if (image->channels == 1)
            for (int x = 0; x < self->width; x++)
                row[x] = pixels[x];
        else if (cmb_has_avx2())
            mix_greys_avx2(row, pixels, image->width);
        else
            mix_greys(row, pixels, image->width);
    }
    plane_fill_rim(self);
}

/* A symmetric filter whose taps lie `step` apart. The radius is even, and each pass takes two pairs. */
CMB_KERNEL void filter_line(float *restrict out, const float *restrict in, ptrdiff_t count, ptrdiff_t step,
                            const float *weights, int radius)
{
    for (ptrdiff_t x = 0; x < count; x++)
        out[x] = weights[0] * in[x] + weights[1] * (in[x - step] + in[x + step]) +
                 weights[2] * (in[x - 2 * step] + in[x + 2 * step]);
    for (int k = 3; k < radius; k += 2) {
        ptrdiff_t near = k * step, far = near + step;
        for (ptrdiff_t x = 0; x < count; x++)
            out[x] +=
                weights[k] * (in[x - near] + in[x + near]) + weights[k + 1] * (in[x - far] + in[x + far]);
    }
}

CMB_KERNEL void filter(plane *self, const plane *source, const float *weights, int radius)
{
    float *scratch = plane_row(self, self->height + RIM);
    for (int y = 0; y < self->height; y++) {
        filter_line(scratch - RIM, plane_row(source, y) - RIM, source->stride, source->stride, weights,
                    radius);
        filter_line(plane_row(self, y), scratch, self->width, 1, weights, radius);
    }
}

CMB_AVX2 static void filter_avx2(plane *self, const plane *source, const float *weights, int radius)
{
    filter(self, source, weights, radius);
}

void plane_blur(plane *self, const plane *source, double variance)
{
    int radius = (int)fmin(2 * ceil(BLUR_REACH * sqrt(variance) / 2), RIM);
    double sum = 0;
    for (int k = -radius; k <= radius; k++)
        sum += exp(-k * k / (2 * variance));
    float weights[RIM + 1] = {0};
    for (int k = 0; k <= radius; k++)
        weights[k] = (float)(exp(-k * k / (2 * variance)) / sum);
    plane_resize(self, source->width, source->height);
    if (cmb_has_avx2())
        filter_avx2(self, source, weights, radius);
    else
        filter(self, source, weights, radius);
    plane_fill_rim(self);
}

void plane_of_even_pixels(plane *self, const plane *source)
{
    plane_resize(self, (source->width + 1) / 2, (source->height + 1) / 2);
    for (int y = 0; y < self->height; y++) {
        const float *restrict from = plane_row(source, 2 * y);
        float *restrict row = plane_row(self, y);
        for (ptrdiff_t x = 0; x < self->width; x++)
            row[x] = from[2 * x];
    }
    plane_fill_rim(self);
}
