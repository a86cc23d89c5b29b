/* Dark-light-dark filters on a fine view from above, where a line's width does not depend on its range
 * (Fernández, Fernández-Llorca and Sotelo 2017, section 3.3.1). On the logarithm of brightness, a line in
 * shade answers as strongly as one in the sun. */
#include <camber/cue_lines.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

enum { FINE = 4, STRIPS = CMB_CUE_COLUMNS * FINE, PAD = 16 }; /* a cell is FINE strips of 5 cm */
enum { ALONG_ROWS = 3, MOST_SLANT = 2 };                      /* a slant is in strips a row: 7° */
enum { RIDGE, GROOVE, RISING, FALLING, FILTERS };
#define BLACK_LEVEL 8.0f /* keeps the noise of dark pixels down */

typedef float strip_row[PAD + STRIPS + PAD];

typedef struct {
    double contrast;
    const cmb_image *left;
    const cmb_ground *ground;
    const cmb_ego *ego;
    cmb_cue *cue;
    cmb_markings *markings;
    float *marking, *layers[FILTERS];
    strip_row brightness[CMB_CUE_ROWS];
} marking_finder;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    marking_finder *self = state;
    self->marking = cmb_cue_add(self->cue, "marking", 0, 0.8f);
    self->layers[RIDGE] = cmb_cue_add(self->cue, "light_line", 0, 0.6f);
    self->layers[GROOVE] = cmb_cue_add(self->cue, "dark_line", 0, 0.4f);
    self->layers[RISING] = cmb_cue_add(self->cue, "lighter_outside", 0, 0.8f);
    self->layers[FALLING] = cmb_cue_add(self->cue, "darker_outside", 0, 0.8f);
    return CMB_OK;
}

static void look_from_above(void *context, size_t row, unsigned worker)
{
    (void)worker;
    marking_finder *self = context;
    const cmb_image *image = self->left;
    float *strips = self->brightness[row] + PAD, sums[STRIPS] = {0};
    const double places[] = {-1.0 / 3, 0, 1.0 / 3}; /* in rows */
    for (size_t i = 0; i < CMB_COUNT(places); i++) {
        cmb_point first =
            cmb_ground_to_image(self->ground, cmb_cue_point((double)row + places[i], 0.5 / FINE - 0.5));
        cmb_point last = cmb_ground_to_image(
            self->ground, cmb_cue_point((double)row + places[i], CMB_CUE_COLUMNS - 0.5 - 0.5 / FINE));
        for (int strip = 0; strip < STRIPS; strip++) {
            cmb_point at = cmb_between(first, last, strip * (1.0 / (STRIPS - 1)));
            size_t u = (size_t)cmb_clamp(at.x + 0.5, 0, image->width - 1),
                   v = (size_t)cmb_clamp(at.y + 0.5, 0, image->height - 1);
            const uint8_t *pixel = image->pixels + 3 * (v * image->width + u);
            sums[strip] += (float)(pixel[0] + pixel[1] + pixel[2]);
        }
    }
    for (int strip = -PAD; strip < STRIPS + PAD; strip++)
        strips[strip] = logf(sums[cmb_cue_clamp(strip, STRIPS)] / 9 + BLACK_LEVEL);
}

static float greater(float a, float b)
{
    return a > b ? a : b;
}

/* Raises each filter's answers to those on this row: 15 cm in the middle against 15 cm to each side. */
static void filter_row(const float *restrict strips, float (*restrict answers)[STRIPS])
{
    strip_row means;
    for (int i = -6; i < STRIPS + 6; i++)
        means[PAD + i] = (strips[i - 1] + strips[i] + strips[i + 1]) / 3;
    for (int i = 0; i < STRIPS; i++) {
        const float *at = means + PAD + i;
        answers[RIDGE][i] = greater(answers[RIDGE][i], at[0] - greater(at[-5], at[5]));
        answers[GROOVE][i] = greater(answers[GROOVE][i], -at[0] - greater(-at[-4], -at[4]));
        answers[RISING][i] = greater(answers[RISING][i], at[2] - at[-2]);
        answers[FALLING][i] = greater(answers[FALLING][i], at[-2] - at[2]);
    }
}

static float strongest_in(const float *answers, int column)
{
    const float *strips = answers + column * FINE;
    return greater(greater(strips[0], strips[1]), greater(strips[2], strips[3]));
}

static void find_lines(void *context, size_t row, unsigned worker)
{
    (void)worker;
    marking_finder *self = context;
    float here[FILTERS][STRIPS] = {{0}}, along[FILTERS][STRIPS] = {{0}};
    filter_row(self->brightness[row] + PAD, here);
    for (int slant = -MOST_SLANT; slant <= MOST_SLANT; slant++) {
        strip_row mean = {0};
        for (int step = -ALONG_ROWS; step <= ALONG_ROWS; step++) {
            const float *other =
                self->brightness[cmb_cue_clamp((int)row + step, CMB_CUE_ROWS)] + slant * step;
            for (int i = PAD / 2; i < STRIPS + 3 * PAD / 2; i++)
                mean[i] += other[i] * (1.0f / (2 * ALONG_ROWS + 1));
        }
        filter_row(mean + PAD, along);
    }
    for (int column = 0, cell = (int)row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
        bool on_left = column < CMB_CUE_COLUMNS / 2;
        self->marking[cell] = strongest_in(here[RIDGE], column);
        self->layers[RIDGE][cell] = strongest_in(along[RIDGE], column);
        self->layers[GROOVE][cell] = strongest_in(along[GROOVE], column);
        self->layers[RISING][cell] = strongest_in(along[on_left ? FALLING : RISING], column);
        self->layers[FALLING][cell] = strongest_in(along[on_left ? RISING : FALLING], column);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    marking_finder *self = state;
    if (!host->fresh(host, self->left)) /* the ego has moved on from an old picture */
        return CMB_IDLE;
    cmb_status status = cmb_cue_check_image(self->left, self->ground, host);
    if (status != CMB_OK)
        return status;
    host->parallel_for(host, CMB_CUE_ROWS, look_from_above, self);
    host->parallel_for(host, CMB_CUE_ROWS, find_lines, self);
    cmb_line_search search = {
        .threshold = self->contrast, .shortest = 4, .longest_gap = 10, .kind = CMB_SOLID_LINE};
    cmb_cue_lines(self->markings, self->marking, &search, self->ground,
                  self->ego ? self->ego->pose : (cmb_pose){0});
    return CMB_OK;
}

static void destroy(void *state)
{
    marking_finder *self = state;
    cmb_cue_free(self->cue);
    cmb_cue_lines_free(self->markings);
}

CMB_PLUGIN(marking_finder, "detection.markings",
           "Painted lines and other edges along the road, as a cue and as lines.",
           CMB_PARAMS(CMB_REAL(marking_finder, contrast, 0.25, 0.02, 3, "",
                               "of a line with its sides, as a natural logarithm")),
           CMB_INPUTS(CMB_PORT(marking_finder, left, cmb_image), CMB_PORT(marking_finder, ground, cmb_ground),
                      CMB_OPTIONAL(marking_finder, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(marking_finder, cue, cmb_cue),
                       CMB_PORT(marking_finder, markings, cmb_markings)),
           .start = start, .step = step, .destroy = destroy);
