#include <camber/cue.h>
#include <camber/memory.h>
#include <camber/simd.h>

float cmb_cue_sample(const float *layer, cmb_point point)
{
    double row = cmb_clamp((CMB_CUE_FAR - point.x) * (1 / CMB_CUE_LENGTH) - 0.5, 0, CMB_CUE_ROWS - 1.001);
    double column =
        cmb_clamp((CMB_CUE_COLUMNS - 1) / 2.0 - point.y * (1 / CMB_CUE_WIDTH), 0, CMB_CUE_COLUMNS - 1.001);
    const float *far = layer + (int)row * CMB_CUE_COLUMNS + (int)column, *near = far + CMB_CUE_COLUMNS;
    double across = column - (int)column;
    return (float)cmb_mix(cmb_mix(far[0], far[1], across), cmb_mix(near[0], near[1], across), row - (int)row);
}

typedef float eight __attribute__((vector_size(32), aligned(4), may_alias));
enum { STRIP = 8, STRIP_COLUMNS = 8 * STRIP }; /* so few at a time that their sums stay in registers */

#define FOR_EACH_IN_STRIP(i) _Pragma("GCC unroll 8") for (int i = 0; i < STRIP; i++)

/* A share of the sum of the strips `first` to `last`, of `count` that lie `step` apart. The outer ones
 * repeat. */
CMB_KERNEL void sum_strips(float *result, const float *values, int step, int first, int last, int count,
                           float share)
{
    eight sums[STRIP] = {0};
    for (int at = first; at <= last; at++)
        FOR_EACH_IN_STRIP(i)
    sums[i] += ((const eight *)(values + cmb_cue_clamp(at, count) * step))[i];
    FOR_EACH_IN_STRIP(i)
    ((eight *)result)[i] = sums[i] * share;
}

CMB_KERNEL void blur(float *blurred, const float *layer, int rows, int columns)
{
    float along[CMB_CUE_ROWS][CMB_CUE_COLUMNS];
    for (int row = 0; row < CMB_CUE_ROWS; row++)
        for (int first = 0; first < CMB_CUE_COLUMNS; first += STRIP_COLUMNS)
            sum_strips(along[row] + first, layer + first, CMB_CUE_COLUMNS, row - rows, row + rows,
                       CMB_CUE_ROWS, 1);

    columns = cmb_cue_clamp(columns, CMB_CUE_COLUMNS);
    float share = 1.0f / (float)((2 * rows + 1) * (2 * columns + 1));
    for (int row = 0; row < CMB_CUE_ROWS; row++) {
        float padded[3 * CMB_CUE_COLUMNS];
        memcpy(padded + columns, along[row], sizeof along[row]);
        for (int i = 0; i < columns; i++) {
            padded[i] = along[row][0];
            padded[columns + CMB_CUE_COLUMNS + i] = along[row][CMB_CUE_COLUMNS - 1];
        }
        for (int first = 0; first < CMB_CUE_COLUMNS; first += STRIP_COLUMNS)
            sum_strips(blurred + row * CMB_CUE_COLUMNS + first, padded + first, 1, 0, 2 * columns,
                       2 * columns + 1, share);
    }
}

CMB_AVX2 static void blur_avx2(float *blurred, const float *layer, int rows, int columns)
{
    blur(blurred, layer, rows, columns);
}

void cmb_cue_blur(float *blurred, const float *layer, int rows, int columns)
{
    if (cmb_has_avx2())
        blur_avx2(blurred, layer, rows, columns);
    else
        blur(blurred, layer, rows, columns);
}

float *cmb_cue_add(cmb_cue *cue, const char *name, float low, float high)
{
    float *values = CMB_NEW(float, CMB_CUE_CELLS);
    CMB_PUSH(cue->layers, cue->count,
             (cmb_raster){name, CMB_CUE_COLUMNS, CMB_CUE_ROWS, low, high, values, CMB_CUE_CELLS});
    cue->present = true;
    return values;
}

void cmb_cue_free(cmb_cue *cue)
{
    if (!cue)
        return;
    for (size_t i = 0; i < cue->count; i++)
        free(cue->layers[i].values);
    free(cue->layers);
    *cue = (cmb_cue){0};
}

const float *cmb_cue_layer(const cmb_cue *cue, const char *name)
{
    for (size_t i = 0; cue && cue->present && i < cue->count; i++) {
        const cmb_raster *layer = &cue->layers[i];
        if (layer->name && layer->count == CMB_CUE_CELLS && strcmp(layer->name, name) == 0)
            return layer->values;
    }
    return NULL;
}

const float *cmb_cues_layer(cmb_messages cues, const char *name)
{
    const float *found = NULL;
    for (size_t i = 0; i < cues.count && !found; i++)
        found = cmb_cue_layer(cues.items[i].data, name);
    return found;
}

float *cmb_raster_resize(cmb_raster *raster, uint32_t width, uint32_t height)
{
    raster->width = width;
    raster->height = height;
    raster->count = (size_t)width * height;
    return CMB_RESERVE(raster->values, raster->count);
}

void cmb_cue_seen(const cmb_ground *ground, float *seen)
{
    for (int row = 0; row < CMB_CUE_ROWS; row++)
        for (int column = 0; column < CMB_CUE_COLUMNS; column++) {
            cmb_point pixel = cmb_ground_to_image(ground, cmb_cue_point(row, column));
            *seen++ = pixel.x >= 0 && pixel.y >= 0 && pixel.x < ground->width && pixel.y < ground->height;
        }
}

/* A span of pixels around a centre, within the image and never empty. */
static void pixel_span(double centre, double size, uint32_t limit, int *first, int *end)
{
    double half = (size > 1 ? size : 1) / 2;
    *first = (int)cmb_clamp(centre - half + 1, 0, limit - 1);
    *end = (int)cmb_clamp(centre + half + 1, *first + 1, limit);
}

void cmb_cue_patches(const cmb_ground *ground, int row, cmb_patch patches[CMB_CUE_COLUMNS])
{
    double range = cmb_cue_point(row, 0).x;
    double width = ground->camera.focal_x * CMB_CUE_WIDTH / range;
    double height = ground->camera.focal_y * ground->elevation * CMB_CUE_LENGTH / (range * range);
    for (int column = 0; column < CMB_CUE_COLUMNS; column++) {
        cmb_point pixel = cmb_ground_to_image(ground, cmb_cue_point(row, column));
        cmb_patch *patch = &patches[column];
        pixel_span(pixel.x, width, ground->width, &patch->left, &patch->right);
        pixel_span(pixel.y, height, ground->height, &patch->top, &patch->bottom);
    }
}

void cmb_patch_colour(const cmb_image *image, cmb_patch patch, float colour[3])
{
    uint32_t red = 0, green = 0, blue = 0;
    for (int y = patch.top; y < patch.bottom; y++) {
        const uint8_t *pixel = image->pixels + ((size_t)y * image->width + (size_t)patch.left) * 3;
        for (int x = patch.left; x < patch.right; x++, pixel += 3) {
            red += pixel[0];
            green += pixel[1];
            blue += pixel[2];
        }
    }
    float share = 1.0f / (float)cmb_patch_area(patch);
    colour[0] = (float)red * share;
    colour[1] = (float)green * share;
    colour[2] = (float)blue * share;
}

cmb_status cmb_cue_check_image(const cmb_image *image, const cmb_ground *ground, const cmb_host *host)
{
    if (image->channels == 3 && image->size && image->size == (size_t)ground->width * ground->height * 3 &&
        image->width == ground->width)
        return CMB_OK;
    return cmb_refuse(host, "the image %s is %u × %u × %u, but the ground is for %u × %u in RGB",
                      image->name ? image->name : "", image->width, image->height, image->channels,
                      ground->width, ground->height);
}
