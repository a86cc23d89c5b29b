#include "relax.h"

#include <camber/memory.h>

#define FIRST_PUSH 1.0 /* cells */
#define PUSH_DECAY 0.8 /* from round to round */
enum { ROUNDS = 14, WIDEST_BUMP = 64 };

/* Between the four cells around a place, and the two moves around a direction. Infinite in a blocked cell. */
static double cost_at(const lattice *grid, cmb_point place, cmb_point direction)
{
    double x = cmb_clamp((place.x - grid->corner.x) / grid->side - 0.5, 0, grid->columns - 1.001);
    double y = cmb_clamp((place.y - grid->corner.y) / grid->side - 0.5, 0, grid->rows - 1.001);
    double turn = atan2f((float)direction.y, (float)direction.x) * (CMB_MOVES / (2 * CMB_PI)) + CMB_MOVES,
           sum = 0, total = 0;
    int column = (int)x, row = (int)y, move = (int)turn;
    if (isinf(grid->costs[(size_t)((int)(y + 0.5) * grid->columns + (int)(x + 0.5)) * CMB_MOVES]))
        return INFINITY;
    for (int up = 0; up < 2; up++)
        for (int across = 0; across < 2; across++) {
            const float *costs =
                grid->costs + (size_t)((row + up) * grid->columns + column + across) * CMB_MOVES;
            double weight = fabs(1 - across - (x - column)) * fabs(1 - up - (y - row));
            if (!isinf(costs[0]))
                sum += weight * cmb_mix(costs[move % CMB_MOVES], costs[(move + 1) % CMB_MOVES], turn - move),
                    total += weight;
        }
    return sum / total;
}

static double cost_of(const lattice *grid, const cmb_point *points, int first, int last, double bending)
{
    double cost = 0;
    for (int i = first; i < last; i++) {
        cmb_point step = cmb_sub(points[i + 1], points[i]);
        cost += cmb_norm(step) * cost_at(grid, cmb_between(points[i], points[i + 1], 0.5), step);
        if (i > first) {
            cmb_point change = cmb_sub(step, cmb_sub(points[i], points[i - 1]));
            cost += bending * cmb_dot(change, change) / (grid->side * cmb_square(grid->side));
        }
    }
    return cost;
}

/* Pushes the points within `width` of the middle one aside by a smooth bump, if either side is cheaper. */
static void try_bump(const lattice *grid, cmb_point *points, cmb_point *trial, int count, int middle,
                     int width, double push, double bending)
{
    int first = middle > width ? middle - width : 0,
        last = middle + width < count ? middle + width : count - 1;
    int from = first - (first > 0), to = last + (last + 1 < count);
    cmb_point chord = cmb_sub(points[last], points[first]);
    cmb_point aside = cmb_scale(cmb_xy(-chord.y, chord.x), push / fmax(cmb_norm(chord), grid->side));
    double cost = cost_of(grid, points, from, to, bending);
    for (int side = -1; side <= 1; side += 2) {
        memcpy(trial + from, points + from, (size_t)(to - from + 1) * sizeof *points);
        for (int i = first + 1; i < last; i++) {
            double share = (double)(i - first) / (last - first), arch = 4 * share * (1 - share);
            trial[i] =
                cmb_add(points[i], cmb_scale(aside, side * arch * (from < first || last < to ? arch : 1)));
        }
        if (cost_of(grid, trial, from, to, bending) < cost) {
            memcpy(points + from, trial + from, (size_t)(to - from + 1) * sizeof *points);
            return;
        }
    }
}

void relax(const lattice *grid, cmb_curve *line, double bending)
{
    double length = cmb_curve_length(line), push = FIRST_PUSH * grid->side;
    int count = (int)(length / grid->side) + 2;
    if (line->count < 2)
        return;
    cmb_point *points = CMB_NEW(cmb_point, 2 * (size_t)count);
    for (int i = 0; i < count; i++)
        points[i] = cmb_curve_point(line, length * i / (count - 1));
    for (int round = 0; round < ROUNDS; round++) {
        for (int width = 2 * WIDEST_BUMP; width > 1; width /= 2)
            for (int middle = round % 2 * width / 4; middle < count && width < 2 * count; middle += width / 2)
                try_bump(grid, points, points + count, count, middle, width,
                         push * sqrt((double)width / WIDEST_BUMP), bending);
        push *= PUSH_DECAY;
    }
    line->count = 0;
    for (int i = 0; i < count; i++)
        cmb_curve_add(line, points[i]);
    free(points);
}
