/* Semi-global matching (Hirschmüller 2008) on census costs (Zabih and Woodfill 1994), along three paths:
 * from the left, from the right and from above. Those need only the row above, so the work stays in the
 * cache. */
#ifndef SGM_H
#define SGM_H

#include <camber/host.h>
#include <camber/msg/sensors.h>

enum {
    CENSUS_NIBBLES = 8, /* a pixel's 32 comparisons, four to a byte, so that a shuffle counts their bits */
    DISPARITY_BLOCK = 32,
    MOST_DISPARITIES = 256,
    USUAL_LINE = 35 * 64, /* bytes, at least, for a row of census; enough for images 2048 px wide */
    SUBPIXELS = 64,
    STREAK_ROWS = 7
};

typedef struct {
    int disparities, small_penalty, large_penalty;
    double sky;
    bool fill, simd;
} sgm_options;

/* The best match of a pixel, with the summed costs at that disparity and beside it. */
typedef struct {
    uint8_t disparity, below, cost, above;
} sgm_match;

static inline sgm_match sgm_match_at(const uint8_t *sums, int best, int count)
{
    int side = best > 0 && best < count - 1;
    return (sgm_match){(uint8_t)best, sums[best - side], sums[best], sums[best + side]};
}

/* One row's work. The right image is mirrored, so that a pixel's candidates lie in order of disparity. */
typedef struct {
    int width, disparities, small_penalty;
    bool is_run_up; /* only the path from above is wanted */
    size_t line;    /* bytes from one nibble's census to the next */
    uint8_t *left[CENSUS_NIBBLES], *right[CENSUS_NIBBLES];
    uint8_t *penalty_across; /* for a jump between pixels x - 1 and x; width + 1 of them */
    uint8_t *penalty_down;
    uint8_t *from_above; /* that path's costs less their least, kept from row to row */
    uint8_t *costs, *sums;
    sgm_match *matches;

    /* For paths_avx2.c. */
    uint8_t *dealt;   /* the right census, in piles */
    int pile;         /* bytes in each */
    uint32_t *places; /* of its pixels there */
    uint8_t beside[MOST_DISPARITIES]
                  [2]; /* where among a pixel's sums those below and above a disparity are */
} sgm_row;

void sgm_lay_out_lanes(sgm_row *row);
void sgm_match_row(const sgm_row *row);
void sgm_match_row_avx2(const sgm_row *row);

typedef struct {
    uint8_t *memory;
    sgm_match *matches;
    uint16_t *claims;
    uint32_t *places;
} sgm_scratch;

typedef struct {
    uint8_t *grey[2];
    uint16_t *matched, *mended; /* disparity × SUBPIXELS */
    sgm_scratch *scratch;
    size_t scratch_count;
} sgm_matcher;

/* The images are RGB or grey, and of one size. `disparity` has as many values. */
void sgm_match_images(sgm_matcher *matcher, const sgm_options *options, const cmb_image *left,
                      const cmb_image *right, float *disparity, const cmb_host *host);
void sgm_free(sgm_matcher *matcher);

/* Sub-pixel disparities of a row, and 0 where another pixel has a better claim to the same match. */
void sgm_settle_row(const sgm_match *matches, int width, uint16_t *claims, uint16_t *settled, bool avx2);

/* A row of the 3 × 3 median. */
void sgm_median_row(const uint16_t *above, const uint16_t *row, const uint16_t *below, int width,
                    uint16_t *median);

/* Drops runs too short to trust, and perhaps gives each hole the farther of its two sides. */
void sgm_mend_row(uint16_t *row, int width, bool fill);

/* The median down each column, in pixels, which takes out the streaks that single rows leave. */
void sgm_smooth_streaks(const uint16_t *const rows[STREAK_ROWS], int width, float *disparity);

#endif
