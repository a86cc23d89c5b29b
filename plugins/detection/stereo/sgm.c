/* Cuts the images into bands, and takes each from grey values to settled disparities. */
#include "sgm.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/simd.h>

enum {
    BANDS = 4,     /* fixed, so that the result does not depend on the threads */
    RUN_UP = 10,   /* rows above a band, in which the path from above settles */
    MARGIN = 4,    /* px around the grey images, for the census window */
    EDGE_SHIFT = 2 /* the large penalty falls by the step in grey, shifted left by this */
};

/* Half of the 9 × 7 window, as on a chessboard: { x, y }. */
static const int CENSUS_WINDOW[CENSUS_NIBBLES][4][2] = {
    {{-3, -2}, {-1, -2}, {1, -2}, {3, -2}}, {{-4, -1}, {-2, -1}, {2, -1}, {4, -1}},
    {{-3, 0}, {-1, 0}, {1, 0}, {3, 0}},     {{-4, 1}, {-2, 1}, {2, 1}, {4, 1}},
    {{-3, 2}, {-1, 2}, {1, 2}, {3, 2}},     {{-2, -3}, {0, -3}, {2, -3}, {0, -1}},
    {{-2, 3}, {0, 3}, {2, 3}, {0, 1}},      {{-4, 0}, {-2, 0}, {2, 0}, {4, 0}},
};

typedef struct {
    sgm_matcher *matcher;
    const sgm_options *options;
    const cmb_image *images[2];
    int width, height, top, stride;
    bool avx2;
    float *disparity;
} job;

static uint8_t *grey_row(const job *work, int side, int y)
{
    return work->matcher->grey[side] + (size_t)(y + MARGIN) * (size_t)work->stride + MARGIN;
}

static int band_start(const job *work, size_t band)
{
    return work->top + (work->height - work->top) * (int)band / BANDS;
}

CMB_KERNEL void convert_to_grey(const job *work, int side)
{
    const cmb_image *image = work->images[side];
    int width = work->width;
    for (int y = (work->top > RUN_UP ? work->top - RUN_UP : 0) - MARGIN; y < work->height + MARGIN; y++) {
        size_t source = (size_t)(y < 0 ? 0 : y < work->height ? y : work->height - 1);
        const uint8_t *restrict pixels = image->pixels + source * image->width * image->channels;
        uint8_t *restrict grey = grey_row(work, side, y);
        if (image->channels == 1)
            memcpy(grey, pixels, (size_t)width);
        else
            for (int x = 0; x < width; x++)
                grey[x] = (uint8_t)((pixels[3 * x] + 2 * pixels[3 * x + 1] + pixels[3 * x + 2] + 2) >> 2);
        memset(grey - MARGIN, grey[0], MARGIN);
        memset(grey + width, grey[width - 1], MARGIN);
    }
}

CMB_KERNEL void census_row(const job *work, const uint8_t *grey, int nibble, uint8_t *restrict census)
{
    const uint8_t *others[4];
    for (int bit = 0; bit < 4; bit++)
        others[bit] = grey + CENSUS_WINDOW[nibble][bit][1] * work->stride + CENSUS_WINDOW[nibble][bit][0];
    int width = work->width;
    for (int x = 0; x < width; x++)
        census[x] = (uint8_t)((others[0][x] < grey[x] ? 1 : 0) | (others[1][x] < grey[x] ? 2 : 0) |
                              (others[2][x] < grey[x] ? 4 : 0) | (others[3][x] < grey[x] ? 8 : 0));
}

CMB_KERNEL void mirror(const uint8_t *restrict bytes, int count, uint8_t *restrict mirrored)
{
    for (int i = 0; i < count; i++)
        mirrored[i] = bytes[count - 1 - i];
}

/* A jump in disparity costs less across an edge of the image. */
CMB_KERNEL void jump_penalties(const job *work, const uint8_t *grey, const uint8_t *before,
                               uint8_t *restrict penalties)
{
    uint8_t large = (uint8_t)work->options->large_penalty;
    uint8_t most_relief = (uint8_t)((large - work->options->small_penalty) * 3 / 4);
    int width = work->width;
    for (int x = 0; x <= width; x++) {
        uint8_t step = grey[x] > before[x] ? grey[x] - before[x] : before[x] - grey[x];
        uint8_t relief = step < most_relief >> EDGE_SHIFT ? (uint8_t)(step << EDGE_SHIFT) : most_relief;
        penalties[x] = large - relief;
    }
}

CMB_KERNEL void prepare_row(const job *work, const sgm_row *row, int y)
{
    const uint8_t *left = grey_row(work, 0, y);
    for (int nibble = 0; nibble < CENSUS_NIBBLES; nibble++) {
        census_row(work, grey_row(work, 1, y), nibble, row->left[nibble]);
        mirror(row->left[nibble], work->width, row->right[nibble]);
        census_row(work, left, nibble, row->left[nibble]);
    }
    jump_penalties(work, left, left - 1, row->penalty_across);
    jump_penalties(work, left, left - work->stride, row->penalty_down);
}

CMB_AVX2 static void convert_to_grey_avx2(const job *work, int side)
{
    convert_to_grey(work, side);
}

CMB_AVX2 static void prepare_row_avx2(const job *work, const sgm_row *row, int y)
{
    prepare_row(work, row, y);
}

static sgm_row lay_out_row(const job *work, sgm_scratch *scratch)
{
    enum { CACHE_LINE = 64 };
    sgm_row row = {.width = work->width,
                   .disparities = work->options->disparities,
                   .small_penalty = work->options->small_penalty};
    size_t line = (size_t)row.width + (size_t)row.disparities + DISPARITY_BLOCK,
           volume = (size_t)row.width * (size_t)row.disparities;
    row.line = line = line > USUAL_LINE ? line : USUAL_LINE;
    CMB_RESERVE_ZEROED(scratch->memory, CACHE_LINE + 3 * volume + (3 * CENSUS_NIBBLES + 2) * line);
    CMB_RESERVE(scratch->claims, (size_t)row.width + MOST_DISPARITIES);
    row.matches = CMB_RESERVE(scratch->matches, (size_t)row.width);
    row.from_above = scratch->memory + (-(uintptr_t)scratch->memory % CACHE_LINE);
    row.costs = row.from_above + volume;
    row.sums = row.costs + volume;
    row.penalty_across = row.sums + volume;
    row.penalty_down = row.penalty_across + line;
    for (size_t nibble = 0; nibble < CENSUS_NIBBLES; nibble++) {
        row.left[nibble] = row.penalty_down + (nibble + 1) * line;
        row.right[nibble] = row.left[nibble] + CENSUS_NIBBLES * line;
    }
    row.dealt = row.right[0] + CENSUS_NIBBLES * line;
    row.places = CMB_RESERVE(scratch->places, line);
    sgm_lay_out_lanes(&row);
    return row;
}

static void grey_task(void *context, size_t side, unsigned worker)
{
    (void)worker;
    const job *work = context;
    if (work->avx2)
        convert_to_grey_avx2(work, (int)side);
    else
        convert_to_grey(work, (int)side);
}

static void match_task(void *context, size_t band, unsigned worker)
{
    const job *work = context;
    sgm_scratch *scratch = &work->matcher->scratch[worker];
    sgm_row row = lay_out_row(work, scratch);
    int first = band_start(work, band);
    for (int y = first > RUN_UP ? first - RUN_UP : 0; y < band_start(work, band + 1); y++) {
        row.is_run_up = y < first;
        if (work->avx2) {
            prepare_row_avx2(work, &row, y);
            sgm_match_row_avx2(&row);
        } else {
            prepare_row(work, &row, y);
            sgm_match_row(&row);
        }
        if (!row.is_run_up)
            sgm_settle_row(row.matches, row.width, scratch->claims, work->matcher->matched + y * row.width,
                           work->avx2);
    }
}

static void mend_task(void *context, size_t band, unsigned worker)
{
    (void)worker;
    const job *work = context;
    int width = work->width;
    for (int y = band_start(work, band); y < band_start(work, band + 1); y++) {
        const uint16_t *row = work->matcher->matched + y * width;
        uint16_t *mended = work->matcher->mended + y * width;
        sgm_median_row(y > work->top ? row - width : row, row, y + 1 < work->height ? row + width : row,
                       width, mended);
        sgm_mend_row(mended, width, work->options->fill);
    }
}

static void smooth_task(void *context, size_t band, unsigned worker)
{
    (void)worker;
    const job *work = context;
    for (int y = band_start(work, band); y < band_start(work, band + 1); y++) {
        const uint16_t *rows[STREAK_ROWS];
        for (int i = 0; i < STREAK_ROWS; i++) {
            int other = (int)cmb_clamp(y + i - (STREAK_ROWS >> 1), work->top, work->height - 1);
            rows[i] = work->matcher->mended + other * work->width;
        }
        sgm_smooth_streaks(rows, work->width, work->disparity + y * work->width);
    }
}

void sgm_match_images(sgm_matcher *matcher, const sgm_options *options, const cmb_image *left,
                      const cmb_image *right, float *disparity, const cmb_host *host)
{
    job work = {.matcher = matcher,
                .options = options,
                .images = {left, right},
                .width = (int)left->width,
                .height = (int)left->height,
                .top = (int)(options->sky * left->height),
                .stride = (int)left->width + 2 * MARGIN,
                .avx2 = options->simd && cmb_has_avx2(),
                .disparity = disparity};
    for (int side = 0; side < 2; side++)
        CMB_RESERVE(matcher->grey[side], (size_t)work.stride * (left->height + 2 * MARGIN));
    CMB_RESERVE(matcher->matched, (size_t)left->width * left->height);
    CMB_RESERVE(matcher->mended, (size_t)left->width * left->height);
    while (matcher->scratch_count < host->threads)
        CMB_PUSH(matcher->scratch, matcher->scratch_count, (sgm_scratch){0});

    memset(disparity, 0, (size_t)work.top * left->width * sizeof *disparity);
    host->parallel_for(host, 2, grey_task, &work);
    host->parallel_for(host, BANDS, match_task, &work);
    host->parallel_for(host, BANDS, mend_task, &work);
    host->parallel_for(host, BANDS, smooth_task, &work);
}

void sgm_free(sgm_matcher *matcher)
{
    for (size_t i = 0; i < matcher->scratch_count; i++) {
        free(matcher->scratch[i].memory);
        free(matcher->scratch[i].matches);
        free(matcher->scratch[i].claims);
        free(matcher->scratch[i].places);
    }
    free(matcher->scratch);
    free(matcher->grey[0]);
    free(matcher->grey[1]);
    free(matcher->matched);
    free(matcher->mended);
}
