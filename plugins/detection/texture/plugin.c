#include "patterns.h"

#include <camber/cue.h>
#include <camber/memory.h>
#include <camber/plugin.h>

#define BLACK_LEVEL 16.0f /* keeps the noise of dark pixels down */
enum { GRADIENT, CONTRAST, HOG_ALONG, HOG_LEVEL, HOG_UPRIGHT, LBP_FLAT, LBP_EDGE, LBP_SPOT, LAYERS };

typedef struct {
    const cmb_image *left;
    const cmb_ground *ground;
    cmb_cue *cue;
    float *layers[LAYERS];
    uint8_t *planes, *scratch;
    int top; /* the first row that a cell may show */
    int along[CMB_CUE_COLUMNS];
} texture;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    texture *self = state;
    self->layers[GRADIENT] = cmb_cue_add(self->cue, "gradient", 0, 6);
    self->layers[CONTRAST] = cmb_cue_add(self->cue, "contrast", 0, 0.6f);
    const char *shares[] = {"hog_along", "hog_level", "hog_upright", "lbp_flat", "lbp_edge", "lbp_spot"};
    for (size_t i = 0; i < CMB_COUNT(shares); i++)
        self->layers[HOG_ALONG + i] = cmb_cue_add(self->cue, shares[i], 0, 1);
    return CMB_OK;
}

static pixel_row pixel_row_at(const texture *self, int y)
{
    size_t width = self->left->width;
    uint8_t *first = self->planes + 3 * width * (size_t)y;
    return (pixel_row){first, first + width, first + 2 * width};
}

static void describe_task(void *context, size_t index, unsigned worker)
{
    texture *self = context;
    const cmb_image *image = self->left;
    int y = self->top + (int)index;
    const uint8_t *rgb[3];
    for (int i = 0; i < 3; i++)
        rgb[i] = image->pixels + (size_t)cmb_cue_clamp(y + i - 1, (int)image->height) * image->width * 3;
    describe_row(rgb, (int)image->width, self->scratch + (size_t)worker * 3 * (image->width + 2),
                 pixel_row_at(self, y));
}

/* The two bins around the gradient across a line that runs along the road, so far to the side. */
static int bin_along(const cmb_ground *ground, double side)
{
    return (int)lround(atan2(side, ground->elevation) / CMB_PI * ORIENTATIONS) + ORIENTATIONS;
}

static void pool_patch(texture *self, cmb_patch patch, int along, size_t cell)
{
    int oriented[ORIENTATIONS] = {0}, patterned[PATTERNS] = {0}, magnitude = 0, green = 0, count = 0;
    int step = patch.bottom - patch.top > 3 ? 2 : 1; /* near cells have pixels to spare */
    for (int y = patch.top; y < patch.bottom; y += step) {
        pixel_row row = pixel_row_at(self, y);
        const uint8_t *rgb = self->left->pixels + (size_t)y * self->left->width * 3;
        for (int x = patch.left; x < patch.right; x++, count++) {
            oriented[row.orientation[x]] += row.magnitude[x];
            patterned[row.pattern[x]]++;
            magnitude += row.magnitude[x];
            green += rgb[3 * x + 1];
        }
    }
    float each = 1.0f / (float)count, norm = 1 / ((float)magnitude + (float)count / 2);
    float *const *layers = self->layers;
    layers[GRADIENT][cell] = sqrtf((float)magnitude * each);
    layers[CONTRAST][cell] = sqrtf((float)magnitude / ((float)green + BLACK_LEVEL * (float)count));
    layers[HOG_ALONG][cell] =
        (float)(oriented[along % ORIENTATIONS] + oriented[(along - 1) % ORIENTATIONS]) * norm;
    layers[HOG_LEVEL][cell] = (float)(oriented[3] + oriented[4]) * norm;
    layers[HOG_UPRIGHT][cell] = (float)(oriented[7] + oriented[0]) * norm;
    layers[LBP_FLAT][cell] = (float)patterned[0] * each;
    layers[LBP_EDGE][cell] = (float)(patterned[3] + patterned[4]) * each;
    layers[LBP_SPOT][cell] = (float)(patterned[5] + patterned[6] + patterned[7] + patterned[8]) * each;
}

static void pool_task(void *context, size_t row, unsigned worker)
{
    (void)worker;
    texture *self = context;
    cmb_patch patches[CMB_CUE_COLUMNS];
    cmb_cue_patches(self->ground, (int)row, patches);
    for (size_t column = 0; column < CMB_CUE_COLUMNS; column++)
        pool_patch(self, patches[column], self->along[column], row * CMB_CUE_COLUMNS + column);
}

static cmb_status step(void *state, const cmb_host *host)
{
    texture *self = state;
    cmb_status status = cmb_cue_check_image(self->left, self->ground, host);
    if (status != CMB_OK)
        return status;
    self->top = (int)self->left->height;
    for (int row = 0; row < CMB_CUE_ROWS; row++) {
        cmb_patch patches[CMB_CUE_COLUMNS];
        cmb_cue_patches(self->ground, row, patches);
        for (int column = 0; column < CMB_CUE_COLUMNS; column++)
            self->top = patches[column].top < self->top ? patches[column].top : self->top;
    }
    for (int column = 0; column < CMB_CUE_COLUMNS; column++)
        self->along[column] = bin_along(self->ground, cmb_cue_point(0, column).y);
    CMB_RESERVE(self->planes, self->left->size);
    CMB_RESERVE(self->scratch, (size_t)host->threads * 3 * (self->left->width + 2));
    host->parallel_for(host, self->left->height - (uint32_t)self->top, describe_task, self);
    host->parallel_for(host, CMB_CUE_ROWS, pool_task, self);
    return CMB_OK;
}

static void destroy(void *state)
{
    texture *self = state;
    cmb_cue_free(self->cue);
    free(self->planes);
    free(self->scratch);
}

CMB_PLUGIN(texture, "detection.texture",
           "A cue: each cell's histograms of oriented gradients and of local binary patterns.",
           CMB_INPUTS(CMB_PORT(texture, left, cmb_image), CMB_PORT(texture, ground, cmb_ground)),
           CMB_OUTPUTS(CMB_PORT(texture, cue, cmb_cue)), .start = start, .step = step, .destroy = destroy);
