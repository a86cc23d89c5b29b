/* An octave's blurs have the variances 1, 2, 4, 8 and 16, so it holds two scales of keypoints, and the middle
 * blur starts the next. */
#include "keypoints.h"

#include <camber/memory.h>
#include <camber/simd.h>

static const double FIRST_VARIANCE = 0.75; /* px^2; a camera's own blur makes it 1 */
static const float MOST_ELONGATION = 12;   /* the ratio of the curvatures, beyond which it is an edge */
static const float COARSER_WORTH = 0.6f;   /* of the next octave's keypoints, whose places are less sharp */
enum { BORDER = 3 };                       /* px of the octave */

typedef struct {
    const plane *blurs[BLURS];
    int octave;
    float least_contrast, worth;
} scale_space;

static float difference(const scale_space *space, int level, ptrdiff_t at)
{
    return space->blurs[level]->values[at] - space->blurs[level + 1]->values[at];
}

static bool is_extreme_in_scale(const scale_space *space, int level, ptrdiff_t at)
{
    float value = difference(space, level, at), sign = value > 0 ? 1 : -1;
    return sign * difference(space, level - 1, at) < sign * value &&
           sign * difference(space, level + 1, at) < sign * value;
}

static void offer(keypoint_grid *self, const scale_space *space, int level, int x, int y)
{
    ptrdiff_t down = space->blurs[0]->stride, at = y * down + x;
    float contrast = fabsf(difference(space, level, at)) * space->worth, around[3][3];
    keypoint *cell =
        &self->cells[(y << space->octave) / self->side * self->columns + (x << space->octave) / self->side];
    if (contrast <= cell->contrast || (level > 0 && !is_extreme_in_scale(space, level, at)))
        return;
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++)
        around[i / 3][i % 3] = difference(space, level, at + (i / 3 - 1) * down + i % 3 - 1);
    float xx = around[1][0] + around[1][2] - 2 * around[1][1],
          yy = around[0][1] + around[2][1] - 2 * around[1][1];
    float xy = (around[0][0] + around[2][2] - around[0][2] - around[2][0]) / 4,
          determinant = xx * yy - xy * xy;
    if (!((xx + yy) * (xx + yy) * MOST_ELONGATION <
          (MOST_ELONGATION + 1) * (MOST_ELONGATION + 1) * determinant))
        return;
    float slope_x = (around[1][2] - around[1][0]) / 2, slope_y = (around[2][1] - around[0][1]) / 2;
    cmb_point peak = {x + cmb_clamp((xy * slope_y - yy * slope_x) / determinant, -1, 1),
                      y + cmb_clamp((xy * slope_x - xx * slope_y) / determinant, -1, 1)};
    *cell = (keypoint){cmb_scale(peak, 1 << space->octave), exp2f((float)space->octave + (float)level / 2),
                       contrast};
}

CMB_KERNEL float larger(float a, float b)
{
    return a > b ? a : b;
}

CMB_KERNEL float smaller(float a, float b)
{
    return a < b ? a : b;
}

/* Marks the pixels of the middle row that stand out from their eight neighbours. */
CMB_KERNEL void mark_peaks(float *restrict marks, const float *above, const float *row, const float *below,
                           int width, float least)
{
    for (int x = BORDER; x < width - BORDER; x++) {
        float high = larger(row[x - 1], row[x + 1]), low = smaller(row[x - 1], row[x + 1]);
#pragma GCC unroll 3
        for (int i = x - 1; i <= x + 1; i++) {
            high = larger(high, larger(above[i], below[i]));
            low = smaller(low, smaller(above[i], below[i]));
        }
        marks[x] = larger(row[x] - larger(high, least), smaller(low, -least) - row[x]);
    }
}

CMB_KERNEL void search_level(keypoint_grid *self, const scale_space *space, int level)
{
    const plane *sharper = space->blurs[level], *softer = space->blurs[level + 1];
    ptrdiff_t width = sharper->width;
    float *rows = self->differences, *marks = rows + 3 * width;
    for (int y = BORDER - 1; y <= sharper->height - BORDER; y++) {
        float *restrict newest = rows + y % 3 * width;
        const float *a = plane_row(sharper, y), *b = plane_row(softer, y);
        for (int x = 0; x < width; x++)
            newest[x] = a[x] - b[x];
        if (y <= BORDER)
            continue;
        mark_peaks(marks, rows + (y - 2) % 3 * width, rows + (y - 1) % 3 * width, newest, (int)width,
                   space->least_contrast);
        /* Listing them first takes no branch, which could not be foreseen. */
        int *peaks = self->peaks, count = 0;
        for (int x = BORDER; x < width - BORDER; x++) {
            peaks[count] = x;
            count += marks[x] > 0;
        }
        for (int i = 0; i < count; i++)
            offer(self, space, level, peaks[i], y - 1);
    }
}

CMB_AVX2 static void search_level_avx2(keypoint_grid *self, const scale_space *space, int level)
{
    search_level(self, space, level);
}

static void search_octave(keypoint_grid *self, const plane *base, int octave, double least_contrast)
{
    scale_space space = {{base}, octave, (float)least_contrast, powf(COARSER_WORTH, (float)octave)};
    for (int i = 1; i < BLURS; i++) {
        plane_blur(&self->blurs[i - 1], space.blurs[i - 1], 1 << (i - 1));
        space.blurs[i] = &self->blurs[i - 1];
    }
    /* The image's finest scale has none below it. Its peaks count as they are: far things have no others. */
    for (int level = octave > 0; level < BLURS - 2; level++)
        if (cmb_has_avx2())
            search_level_avx2(self, &space, level);
        else
            search_level(self, &space, level);
}

void find_keypoints(keypoint_grid *self, const cmb_image *image, int side, double least_contrast,
                    pyramid *levels)
{
    self->side = side;
    self->columns = (int)image->width / side + 1;
    self->rows = (int)image->height / side + 1;
    CMB_RESERVE_ZEROED(self->cells, (size_t)self->columns * (size_t)self->rows);
    CMB_RESERVE(self->differences, 4 * (size_t)image->width);
    CMB_RESERVE(self->peaks, image->width);
    plane_of_image(self->blurs, image);
    plane_blur(levels->levels, self->blurs, FIRST_VARIANCE);
    for (int octave = 0; octave + 1 < OCTAVES; octave++) {
        search_octave(self, &levels->levels[octave], octave, least_contrast);
        plane_of_even_pixels(&levels->levels[octave + 1], &self->blurs[1]);
    }
}

void keypoint_grid_free(keypoint_grid *self)
{
    free(self->cells);
    free(self->differences);
    free(self->peaks);
    for (size_t i = 0; i < CMB_COUNT(self->blurs); i++)
        plane_free(&self->blurs[i]);
}

void pyramid_free(pyramid *self)
{
    for (int i = 0; i < OCTAVES; i++)
        plane_free(&self->levels[i]);
}
