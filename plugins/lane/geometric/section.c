#include "section.h"

#include <stdlib.h>

enum { CHORDS = 8, RAYS = 2 * CHORDS, BISECTIONS = 3 };
#define SHORT_CHORD 10.0 /* patches; a slanted chord steadies the fit, but a long one feels the bend */
#define RULED_OUT 0.6    /* of the prior */
#define SEEN_SHARE 0.01  /* of a view */
#define OPEN 1.2         /* a ray longer than so many widths runs along some road */

void view_block(road_view *view, const cmb_grid *road, road_levels levels, int64_t first_x, int64_t first_y,
                double patch)
{
    cmb_grid_reader reader = cmb_grid_read(road, 0);
    cmb_point corner = {(double)(first_x - REACH - 1) * patch, (double)(first_y - REACH - 1) * patch};
    int ruled_out = 0;
    bool aligned = road->resolution == patch / FINE;
    for (int y = 0; y < VIEW_SIDE; y++)
        for (int x = 0; x < VIEW_SIDE; x++) {
            float value =
                aligned ? cmb_read_cell(&reader, (first_x - REACH - 1) * FINE + x,
                                        (first_y - REACH - 1) * FINE + y)
                        : cmb_read_smooth(&reader, cmb_add(corner, cmb_cell_centre(x, y, patch / FINE)));
            view->values[y][x] = value;
            ruled_out += value < RULED_OUT * road->background[0];
        }
    double threshold = ruled_out > SEEN_SHARE * VIEW_SIDE * VIEW_SIDE || road->background[0] == 0
                           ? levels.threshold
                           : fmax(levels.threshold, levels.sure);
    for (int y = 0; y < VIEW_SIDE; y++)
        for (int x = 0; x < VIEW_SIDE; x++)
            view->values[y][x] = view->values[y][x] >= threshold ? 1 : -1;
}

/* At a place in samples. */
static bool is_road(const road_view *view, cmb_point at)
{
    int x = (int)at.x, y = (int)at.y;
    const float *low = &view->values[y][x], *high = &view->values[y + 1][x];
    return cmb_mix(cmb_mix(low[0], low[1], at.x - x), cmb_mix(high[0], high[1], at.x - x), at.y - y) >= 0;
}

/* In patches, and at most REACH. */
static double ray_length(const road_view *view, cmb_point start, cmb_point direction)
{
    int steps = 1;
    while (
        steps < REACH * FINE &&
        view->values[(int)(start.y + 0.5 + steps * direction.y)][(int)(start.x + 0.5 + steps * direction.x)] >
            0)
        steps++;
    if (steps == REACH * FINE)
        return REACH;
    double inside = fmax(steps - 1.5, 0), outside = steps + 0.5;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (inside + outside) / 2;
        *(is_road(view, cmb_add(start, cmb_scale(direction, middle))) ? &inside : &outside) = middle;
    }
    return (inside + outside) / 2 / FINE;
}

static double chord_at(const double rays[RAYS], int index)
{
    return rays[(index + RAYS) % RAYS] + rays[(index + RAYS + CHORDS) % RAYS];
}

/* (4.3), over three chords together: at the outside of a bend the shortest single one is a tangent. */
static int shortest_chord(const double rays[RAYS])
{
    int best = 0;
    double least = INFINITY;
    for (int i = 0; i < CHORDS; i++) {
        double sum = chord_at(rays, i - 1) + chord_at(rays, i) + chord_at(rays, i + 1);
        if (sum < least) {
            least = sum;
            best = i;
        }
    }
    return best;
}

/* A road has two ways out, and a junction more. */
static bool is_junction(const double rays[RAYS], double width)
{
    int ways = 0;
    double open = fmin(OPEN * width, REACH - 1);
    for (int i = 0; i < RAYS; i++)
        ways += rays[i] > open && rays[(i + 1) % RAYS] <= open;
    return ways > 2;
}

cross_section measure_section(const road_view *view, int x, int y)
{
    static const double COSINES[RAYS / 4 + 1] = {1, 0.9238795325112867, 0.7071067811865476,
                                                 0.3826834323650898, 0};
    cmb_point start = {(x + REACH + 1.5) * FINE - 0.5, (y + REACH + 1.5) * FINE - 0.5}, directions[RAYS];
    if (!is_road(view, start))
        return (cross_section){0};
    double rays[RAYS];
    for (int i = 0; i < RAYS; i++) {
        directions[i] = i < RAYS / 4 ? cmb_xy(COSINES[i], COSINES[RAYS / 4 - i])
                                     : cmb_xy(-directions[i - RAYS / 4].y, directions[i - RAYS / 4].x);
        rays[i] = ray_length(view, start, directions[i]);
    }

    /* Between parallel edges, 1 / chord is exactly normal · direction / width. So in place of the parabola of
     * (4.4), a least-squares fit gives both the normal and the width, which cannot be negative. */
    int best = shortest_chord(rays);
    double xx = 0, xy = 0, yy = 0, share = 0, count = 0;
    cmb_point target = {0, 0};
    for (int i = best - 2; i <= best + 2; i++) {
        if (abs(i - best) == 2 && chord_at(rays, i) > SHORT_CHORD)
            continue;
        cmb_point along = directions[(i + RAYS) % RAYS];
        xx += along.x * along.x;
        xy += along.x * along.y;
        yy += along.y * along.y;
        target = cmb_add(target, cmb_scale(along, 1 / chord_at(rays, i)));
        share += rays[(i + RAYS) % RAYS] / chord_at(rays, i); /* (4.2) */
        count++;
    }
    cmb_point normal = cmb_scale(cmb_xy(yy * target.x - xy * target.y, xx * target.y - xy * target.x),
                                 1 / (xx * yy - xy * xy));
    cross_section found = {.width = 1 / cmb_norm(normal)};
    found.across = cmb_scale(normal, found.width);
    found.to_middle = cmb_scale(found.across, (share / count - 0.5) * found.width);
    found.junction = is_junction(rays, found.width) || found.width > REACH * 1.5;
    return found;
}
