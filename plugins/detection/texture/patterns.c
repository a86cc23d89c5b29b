#include "patterns.h"

#include <camber/simd.h>

CMB_KERNEL void to_grey(const uint8_t *restrict rgb, int width, uint8_t *restrict grey)
{
    for (int x = 0; x < width; x++)
        grey[x] = (uint8_t)((rgb[3 * x] + 2 * rgb[3 * x + 1] + rgb[3 * x + 2] + 2) >> 2);
    grey[-1] = grey[0];
    grey[width] = grey[width - 1];
}

CMB_KERNEL void gradients(const uint8_t *above, const uint8_t *row, const uint8_t *below, int width,
                          uint8_t *restrict magnitude, uint8_t *restrict orientation)
{
    for (int x = 0; x < width; x++) {
        int16_t dx = (int16_t)(row[x + 1] - row[x - 1]), dy = (int16_t)(below[x] - above[x]);
        int16_t across = dx < 0 ? -dx : dx, down = dy < 0 ? -dy : dy;
        /* tan 22.5° is nearly 2 / 5. */
        uint8_t steep = ((int16_t)(5 * down) > (int16_t)(2 * across)) + (down > across) +
                        ((int16_t)(2 * down) > (int16_t)(5 * across));
        orientation[x] = (dx ^ dy) < 0 ? ORIENTATIONS - 1 - steep : steep;
        magnitude[x] = (uint8_t)((across + down) >> 1);
    }
}

CMB_KERNEL void patterns(const uint8_t *above, const uint8_t *row, const uint8_t *below, int width,
                         uint8_t *restrict pattern)
{
    for (int x = 0; x < width; x++) {
        /* The margin grows with the brightness, as the noise does. */
        int16_t bright = (int16_t)(row[x] + 2 + (row[x] >> 5));
        pattern[x] = (uint8_t)((above[x - 1] > bright) + (above[x] > bright) + (above[x + 1] > bright) +
                               (row[x - 1] > bright) + (row[x + 1] > bright) + (below[x - 1] > bright) +
                               (below[x] > bright) + (below[x + 1] > bright));
    }
}

CMB_KERNEL void describe(const uint8_t *const rgb[3], int width, uint8_t *grey, pixel_row result)
{
    uint8_t *rows[3];
    for (int i = 0; i < 3; i++) {
        rows[i] = grey + i * (width + 2) + 1;
        to_grey(rgb[i], width, rows[i]);
    }
    gradients(rows[0], rows[1], rows[2], width, result.magnitude, result.orientation);
    patterns(rows[0], rows[1], rows[2], width, result.pattern);
}

CMB_AVX2 static void describe_avx2(const uint8_t *const rgb[3], int width, uint8_t *grey, pixel_row result)
{
    describe(rgb, width, grey, result);
}

void describe_row(const uint8_t *const rgb[3], int width, uint8_t *grey, pixel_row result)
{
    if (cmb_has_avx2())
        describe_avx2(rgb, width, grey, result);
    else
        describe(rgb, width, grey, result);
}
