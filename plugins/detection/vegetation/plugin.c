/* Fernández, Fernández-Llorca and Sotelo 2017, section 3.3.2: plants lie in a range of hue and saturation. */
#include <camber/cue.h>
#include <camber/plugin.h>

typedef struct {
    double saturation;
    const cmb_image *left;
    const cmb_ground *ground;
    cmb_cue *cue;
    float *share;
} vegetation;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    vegetation *self = state;
    self->share = cmb_cue_add(self->cue, "vegetation", 0, 1);
    return CMB_OK;
}

/* A hue from 45° to 150°, without the division that would give it. `saturation` is in 256ths. */
static int is_green(const uint8_t *pixel, int saturation)
{
    int red = pixel[0], green = pixel[1], blue = pixel[2], least = red < blue ? red : blue;
    return (4 * (green - blue) > 3 * (red - blue)) & (2 * (blue - red) < green - red) &
           (256 * (green - least) > saturation * green);
}

static void judge_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    vegetation *self = context;
    int saturation = (int)(self->saturation * 256);
    cmb_patch patches[CMB_CUE_COLUMNS];
    cmb_cue_patches(self->ground, (int)row, patches);
    for (size_t column = 0; column < CMB_CUE_COLUMNS; column++) {
        cmb_patch patch = patches[column];
        int green = 0, all = 0;
        /* Every other pixel: cameras and JPEG resolve colour no finer. */
        for (int y = patch.top; y < patch.bottom; y += 2)
            for (int x = patch.left; x < patch.right; x += 2, all++)
                green += is_green(self->left->pixels + 3 * ((size_t)y * self->left->width + (size_t)x),
                                  saturation);
        self->share[row * CMB_CUE_COLUMNS + column] = (float)green / (float)all;
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    vegetation *self = state;
    cmb_status status = cmb_cue_check_image(self->left, self->ground, host);
    if (status == CMB_OK)
        host->parallel_for(host, CMB_CUE_ROWS, judge_row, self);
    return status;
}

static void destroy(void *state)
{
    cmb_cue_free(((vegetation *)state)->cue);
}

CMB_PLUGIN(vegetation, "detection.vegetation", "A cue: each cell's share of green pixels.",
           CMB_PARAMS(CMB_REAL(vegetation, saturation, 0.2, 0, 1, "", "the least that counts as green")),
           CMB_INPUTS(CMB_PORT(vegetation, left, cmb_image), CMB_PORT(vegetation, ground, cmb_ground)),
           CMB_OUTPUTS(CMB_PORT(vegetation, cue, cmb_cue)), .start = start, .step = step, .destroy = destroy);
