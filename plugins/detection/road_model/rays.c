#include "rays.h"

#include <stdlib.h>
#include <string.h>

enum { CENTRE = CMB_CUE_COLUMNS / 2, MOST_PEAKS = 2048, FIRST_ROW = 24 }; /* rows beyond 37 m are a blur */
enum { SLOPES = 14, SPREADS = 2, EGO_COLUMNS = 5, MOST_LANES = 6 };       /* the first three: to each side */
#define SLOPE_STEP 0.015
#define SPREAD_STEP 0.003 /* 1/m: a pitch of 0.3° */
#define FAINTEST_EDGE 0.2f
#define MOSTLY 0.7f /* of a ray; a vehicle ahead hides less of the rays beside it */

typedef struct {
    cmb_point point;
    float strength;
} peak;

static size_t find_peaks(const float *edges, peak *peaks)
{
    size_t count = 0;
    for (int row = CMB_CUE_ROWS - 1; row >= FIRST_ROW; row -= 2)
        for (int column = 1; column < CMB_CUE_COLUMNS - 1 && count < MOST_PEAKS; column++) {
            const float *at = edges + row * CMB_CUE_COLUMNS + column;
            if (at[0] > FAINTEST_EDGE && at[0] > at[-1] && at[0] >= at[1])
                peaks[count++] = (peak){cmb_cue_point(row, column), at[0]};
        }
    return count;
}

static double sharpness(pencil rays, const peak *peaks, size_t count)
{
    double sums[CMB_CUE_COLUMNS + 1] = {0}, squares = 0;
    for (size_t i = 0; i < count; i++) {
        double ray = ray_through(rays, peaks[i].point);
        if (ray >= 0 && ray < CMB_CUE_COLUMNS)
            sums[(int)ray] += peaks[i].strength;
    }
    for (int ray = 0; ray < CMB_CUE_COLUMNS; ray++)
        squares += cmb_square(sums[ray] + sums[ray + 1]);
    /* A spread squeezes any scatter together, which is no merit; and straight ahead wins a tie. */
    return squares * (1 - 10 * fabs(rays.spread)) * (1 - fabs(rays.slope));
}

pencil find_pencil(const float *edges)
{
    peak peaks[MOST_PEAKS];
    size_t count = find_peaks(edges, peaks);
    pencil best = {0, 0};
    double sharpest = 0;
    for (int slope = -SLOPES; slope <= SLOPES; slope++)
        for (int spread = -SPREADS; spread <= SPREADS; spread++) {
            pencil tried = {slope * SLOPE_STEP, spread * SPREAD_STEP};
            double sharp = sharpness(tried, peaks, count);
            if (sharp > sharpest) {
                sharpest = sharp;
                best = tried;
            }
        }
    return best;
}

void ray_profile(pencil rays, const float *layer, const float *seen, profile means)
{
    profile counts = {0};
    memset(means, 0, sizeof(profile));
    for (int row = FIRST_ROW; layer && row < CMB_CUE_ROWS; row++)
        for (int column = 0, cell = row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
            double ray = ray_through(rays, cmb_cue_point(row, column)) + 0.5;
            if (ray >= 0 && ray < CMB_CUE_COLUMNS) {
                means[(int)ray] += layer[cell] * seen[cell];
                counts[(int)ray] += seen[cell];
            }
        }
    for (int ray = 0; ray < CMB_CUE_COLUMNS; ray++)
        means[ray] /= counts[ray] + 1;
}

/* The ego is on the road, and what blocks its own width is another vehicle. */
static int outermost(const profile blocked, int direction)
{
    int ray = CENTRE + direction * EGO_COLUMNS;
    while (ray > 0 && ray < CMB_CUE_COLUMNS - 1 && blocked[ray] < MOSTLY)
        ray += direction;
    return ray;
}

road_limits choose_limits(const profile limit, const profile blocked, int lanes, double lane_width)
{
    int leftmost = outermost(blocked, -1), rightmost = outermost(blocked, 1);
    road_limits best = {0};
    double best_merit = -INFINITY;
    for (int left = leftmost; left <= CENTRE - EGO_COLUMNS; left++)
        for (int right = CENTRE + EGO_COLUMNS; right <= rightmost; right++) {
            double in_lanes = (right - left) * CMB_CUE_WIDTH / lane_width;
            int count = (int)cmb_clamp(in_lanes + 0.5, 1, MOST_LANES);
            double strength = (limit[left] + limit[right]) / 2;
            /* Lanes are of like width, and are as many as the map says, or else most often two. */
            double misfit =
                cmb_square(in_lanes / count - 1) + (lanes ? 0.2 * abs(count - lanes) : 0.05 * abs(count - 2));
            if (strength - misfit > best_merit) {
                best_merit = strength - misfit;
                best = (road_limits){left, right, count, cmb_clamp(best_merit, 0, 1)};
            }
        }
    return best;
}
