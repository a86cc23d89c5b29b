#include "sides.h"

#include <camber/memory.h>
#include <limits.h>

enum { ROWS = 12, PROBES_A_ROW = 8, PROBE_WIDTH = 32, FEWEST_VOTES = 8 };
enum { CLEAR_WIN = 75 }; /* per cent of the next best match's cost, below which a match votes */
enum { SWAPPED_ODDS = 3, SAME_ODDS = 20 }; /* of the votes, against those for a sound pair */

/* Steps in brightness along three rows, which the cameras' exposures leave alone. */
static void take_edges(const cmb_image *image, size_t row, int16_t *edges)
{
    size_t channels = image->channels, stride = image->width * channels;
    const uint8_t *at = image->pixels + row * stride + channels / 2;
    for (size_t x = 0; x + 2 < image->width; x++, at += channels) {
        const uint8_t *next = at + 2 * channels;
        edges[x] = (int16_t)(next[0] + next[stride] + next[2 * stride] - at[0] - at[stride] - at[2 * stride]);
    }
}

/* The disparity, of either sign; INT_MIN if no match stands out. */
static int probe(const int16_t *left, const int16_t *right, int x, int width, int reach)
{
    int best = INT_MAX, second = INT_MAX, found = INT_MIN;
    for (int at = x > reach ? x - reach : 0; at <= x + reach && at + PROBE_WIDTH <= width; at++) {
        int cost = 0;
        for (int i = 0; i < PROBE_WIDTH; i++)
            cost += abs(left[x + i] - right[at + i]);
        bool is_apart = found == INT_MIN || found - (x - at) > 2;
        if (is_apart && (cost < best ? best : cost) < second)
            second = cost < best ? best : cost;
        if (cost < best) {
            best = cost;
            found = x - at;
        }
    }
    return 100L * best < (long)CLEAR_WIN * second ? found : INT_MIN;
}

sides judge_sides(const cmb_image *left, const cmb_image *right, int disparities, int16_t **scratch)
{
    int width = (int)left->width, votes[3] = {0};
    if (width < 2 * PROBE_WIDTH || left->height < 2 * ROWS)
        return SIDES_RIGHT;
    int16_t *edges = CMB_RESERVE_ZEROED(*scratch, 2 * (size_t)width);
    for (size_t row = 0; row < ROWS; row++) {
        /* From a third down: the sky and the horizon have no disparity in any pair. */
        size_t y = (left->height - 3) * (ROWS + 2 * row) / (3 * ROWS);
        take_edges(left, y, edges);
        take_edges(right, y, edges + width);
        for (int i = 0; i < PROBES_A_ROW; i++) {
            int x = (width - PROBE_WIDTH) * (2 * i + 1) / (2 * PROBES_A_ROW);
            int disparity = probe(edges, edges + width, x, width, disparities);
            if (disparity != INT_MIN)
                votes[disparity > 0 ? SIDES_RIGHT : disparity < 0 ? SIDES_SWAPPED : SIDES_SAME]++;
        }
    }
    if (votes[SIDES_SWAPPED] >= FEWEST_VOTES && votes[SIDES_SWAPPED] > SWAPPED_ODDS * votes[SIDES_RIGHT])
        return SIDES_SWAPPED;
    bool is_same = votes[SIDES_SAME] >= FEWEST_VOTES && votes[SIDES_SAME] > SAME_ODDS * votes[SIDES_RIGHT];
    return is_same ? SIDES_SAME : SIDES_RIGHT;
}
