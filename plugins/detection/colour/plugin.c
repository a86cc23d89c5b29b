#include <camber/cue.h>
#include <camber/plugin.h>

typedef struct {
    const cmb_image *left;
    const cmb_ground *ground;
    cmb_cue *cue;
    float *value, *saturation, *hue;
    bool warned;
} colour;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    colour *self = state;
    self->value = cmb_cue_add(self->cue, "value", 0, 1);
    self->saturation = cmb_cue_add(self->cue, "saturation", 0, 0.6f);
    self->hue = cmb_cue_add(self->cue, "hue", -1, 5);
    return CMB_OK;
}

/* In sixths of a turn from red. The cut lies at magenta, which streets seldom show. */
static float hue_of(const float rgb[3], int highest, float chroma)
{
    return chroma > 0 ? 2 * (float)highest + (rgb[(highest + 1) % 3] - rgb[(highest + 2) % 3]) / chroma : 0;
}

static void convert_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    colour *self = context;
    cmb_patch patches[CMB_CUE_COLUMNS];
    cmb_cue_patches(self->ground, (int)row, patches);
    for (size_t column = 0, cell = row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
        float rgb[3];
        cmb_patch_colour(self->left, patches[column], rgb);
        int highest = 0, lowest = 0;
        for (int i = 1; i < 3; i++) {
            highest = rgb[i] > rgb[highest] ? i : highest;
            lowest = rgb[i] < rgb[lowest] ? i : lowest;
        }
        float chroma = rgb[highest] - rgb[lowest];
        self->value[cell] = rgb[highest] / 255;
        self->saturation[cell] = chroma > 0 ? chroma / rgb[highest] : 0;
        self->hue[cell] = hue_of(rgb, highest, chroma);
    }
}

/* A frame that is all black or all white says nothing of the camera. */
static bool is_grey(const colour *self)
{
    const float faintest = 0.01f, contrast = 0.1f; /* of the full range */
    float darkest = 1, brightest = 0;
    for (size_t cell = 0; cell < CMB_CUE_CELLS; cell++) {
        if (self->saturation[cell] * self->value[cell] > faintest)
            return false;
        darkest = self->value[cell] > 0 ? fminf(darkest, self->value[cell]) : darkest;
        brightest = fmaxf(brightest, self->value[cell]);
    }
    return brightest - darkest > contrast;
}

static cmb_status step(void *state, const cmb_host *host)
{
    colour *self = state;
    cmb_status status = cmb_cue_check_image(self->left, self->ground, host);
    if (status != CMB_OK)
        return status;
    host->parallel_for(host, CMB_CUE_ROWS, convert_row, self);
    if (!self->warned && is_grey(self)) {
        cmb_warn(host,
                 "frame %s: the image is grey; a model that was trained on colour, as the shipped ones were, "
                 "will misjudge it",
                 self->left->name ? self->left->name : "");
        self->warned = true;
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_cue_free(((colour *)state)->cue);
}

CMB_PLUGIN(colour, "detection.colour", "A cue: each cell's hue, saturation and value.",
           CMB_INPUTS(CMB_PORT(colour, left, cmb_image), CMB_PORT(colour, ground, cmb_ground)),
           CMB_OUTPUTS(CMB_PORT(colour, cue, cmb_cue)), .start = start, .step = step, .destroy = destroy);
