/* Daylight moves a surface's log-chromaticity along one direction (Finlayson, Hordley, Lu and Drew 2006). The
 * part across it is the illuminant-invariant image, and the part along it tells sun from sky light. */
#include <camber/cue.h>
#include <camber/plugin.h>

#define BLACK_LEVEL 4.0f /* keeps the noise of dark pixels down */
#define DEEP_SHADE 1.5f  /* how far the logarithm of brightness falls from sun to full shadow */
#define NEAR_ROAD 2.0    /* m to each side, in which the sunlit road is sought */

typedef struct {
    double blue_share;
    const cmb_image *left;
    const cmb_ground *ground;
    cmb_cue *cue;
    float *shadow, *invariant, *illumination;
    float brightness[CMB_CUE_CELLS];
} shadows;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    shadows *self = state;
    self->shadow = cmb_cue_add(self->cue, "shadow", 0, 1);
    self->invariant = cmb_cue_add(self->cue, "invariant", -0.2f, 0.2f);
    self->illumination = cmb_cue_add(self->cue, "illumination", -0.6f, 0.6f);
    return CMB_OK;
}

static void split_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    shadows *self = context;
    cmb_patch patches[CMB_CUE_COLUMNS];
    cmb_cue_patches(self->ground, (int)row, patches);
    for (size_t column = 0, cell = row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
        float colour[3];
        cmb_patch_colour(self->left, patches[column], colour);
        float red = logf(colour[0] + BLACK_LEVEL), green = logf(colour[1] + BLACK_LEVEL),
              blue = logf(colour[2] + BLACK_LEVEL);
        self->invariant[cell] = green - (float)cmb_mix(red, blue, self->blue_share);
        self->illumination[cell] = blue - red;
        self->brightness[cell] = green;
    }
}

/* The mean of a layer over the cells of the road ahead that are at least so bright. */
static float mean_ahead(const shadows *self, const float *layer, float dimmest)
{
    int reach = (int)(NEAR_ROAD / CMB_CUE_WIDTH), count = 0;
    double sum = 0;
    for (int row = 0; row < CMB_CUE_ROWS; row++)
        for (int column = CMB_CUE_COLUMNS / 2 - reach; column < CMB_CUE_COLUMNS / 2 + reach; column++)
            if (cmb_cue_at(self->brightness, row, column) >= dimmest) {
                sum += cmb_cue_at(layer, row, column);
                count++;
            }
    return count ? (float)(sum / count) : dimmest;
}

static cmb_status step(void *state, const cmb_host *host)
{
    shadows *self = state;
    cmb_status status = cmb_cue_check_image(self->left, self->ground, host);
    if (status != CMB_OK)
        return status;
    host->parallel_for(host, CMB_CUE_ROWS, split_row, self);

    /* A shadow is darker than the lit road, and no redder. */
    float middle = mean_ahead(self, self->brightness, 0);
    float lit = mean_ahead(self, self->brightness, middle),
          tint = mean_ahead(self, self->illumination, middle);
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        double darker = cmb_clamp((lit - self->brightness[cell]) / DEEP_SHADE, 0, 1);
        self->shadow[cell] = (float)(darker * cmb_clamp(1 + 10 * (self->illumination[cell] - tint), 0, 1));
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_cue_free(((shadows *)state)->cue);
}

CMB_PLUGIN(shadows, "detection.shadows",
           "A cue: shadows, the illuminant-invariant image and the light's colour.",
           CMB_PARAMS(CMB_REAL(shadows, blue_share, 0.48, 0, 1, "",
                               "blue's weight against red's; it depends on the sensor")),
           CMB_INPUTS(CMB_PORT(shadows, left, cmb_image), CMB_PORT(shadows, ground, cmb_ground)),
           CMB_OUTPUTS(CMB_PORT(shadows, cue, cmb_cue)), .start = start, .step = step, .destroy = destroy);
