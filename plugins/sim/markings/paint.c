#include "paint.h"

#include <camber/memory.h>
#include <camber/random.h>
#include <camber/route.h>

static const double SPACING = 2.5, PROBE = 0.05; /* m */
static const double ZONE_LENGTH = 150;           /* m: each such stretch may have had road works */
static const double FRESH = 0.9, FAINTEST = 0.15, WORN = 0.5; /* contrasts */
static const double LEAST_SHIFT = 0.8, MOST_SHIFT = 1.5;      /* m, of the lanes during road works */

typedef struct {
    paintwork *paint;
    paint_settings settings;
    cmb_network network;
    uint64_t seed;
} painter;

/* Part of a zone, drawn anew for each purpose. */
typedef struct {
    double from, to; /* m along the lane; empty if the zone has none */
    double contrast, shift;
} patch;

static patch patch_at(uint64_t seed, double along, double chance)
{
    double zone = floor(along / ZONE_LENGTH);
    cmb_random random = cmb_random_stream(seed, (uint64_t)zone);
    if (!cmb_random_chance(&random, chance))
        return (patch){0};
    double length = cmb_random_uniform(&random, 0.6, 0.95) * ZONE_LENGTH;
    patch found = {.from = zone * ZONE_LENGTH + cmb_random_uniform(&random, 0, ZONE_LENGTH - length)};
    found.to = found.from + length;
    found.contrast = cmb_random_uniform(&random, 0, 1);
    found.shift = cmb_random_uniform(&random, LEAST_SHIFT, MOST_SHIFT);
    found.shift *= cmb_random_chance(&random, 0.5) ? 1 : -1;
    return found;
}

static bool covers(patch place, double along)
{
    return along >= place.from && along < place.to;
}

/* The first lane but `own` in which the point lies, or -1. */
static int32_t lane_under(const painter *self, cmb_point point, int32_t own)
{
    for (int32_t i = 0; i < (int32_t)self->network.count; i++) {
        const cmb_lane *lane = &self->network.lanes->items[i];
        const cmb_curve *centre = &self->network.centres[i];
        if (i == own || lane->junction || centre->count < 2 ||
            !cmb_bounds_near(self->network.bounds[i], (cmb_bounds){point, point}, lane->points[0].width))
            continue;
        cmb_curve_place place = cmb_curve_locate(centre, point, -INFINITY, INFINITY);
        if (fabs(place.lateral) < lane->points[0].width / 2 && place.distance < fabs(place.lateral) + PROBE)
            return i;
    }
    return -1;
}

/* `open` is the stripe that this line last added to, counted from 1. A contrast of 0 lifts the brush. */
static void draw(paintwork *self, size_t *open, cmb_point point, int32_t kind, double contrast)
{
    stripe *last = *open ? &self->stripes[*open - 1] : NULL;
    if (last && contrast > 0)
        cmb_curve_add(&last->line, point);
    if (last && last->kind == kind && last->contrast == contrast)
        return;
    *open = 0;
    if (contrast == 0)
        return;
    CMB_PUSH(self->stripes, self->count, (stripe){.kind = kind, .contrast = contrast});
    cmb_curve_add(&self->stripes[self->count - 1].line, point);
    *open = self->count;
}

/* Lanes that start side by side had the same road works. */
static uint64_t seed_of_road(const painter *self, int32_t lane)
{
    const cmb_lanes *lanes = self->network.lanes;
    for (size_t steps = 0; steps < lanes->count && lanes->items[lane].right >= 0; steps++)
        lane = lanes->items[lane].right;
    return cmb_random_stream(self->seed, (uint64_t)lane).state;
}

/* Where lanes share or overlap an edge, it belongs to the first of them. */
static void paint_edge(painter *self, int32_t lane, int side)
{
    const cmb_curve *centre = &self->network.centres[lane];
    double half = side * self->network.lanes->items[lane].points[0].width / 2,
           length = cmb_curve_length(centre);
    uint64_t works_seed = seed_of_road(self, lane),
             wear_seed = cmb_random_stream(~self->seed, 2 * (uint64_t)lane + (side > 0)).state;
    size_t open = 0, open_old = 0, steps = (size_t)ceil(length / SPACING);
    for (size_t i = 0; i <= steps; i++) {
        double along = length * (double)i / (double)steps;
        cmb_frame frame = cmb_frame_of(cmb_curve_pose(centre, along));
        int32_t beyond = lane_under(self, cmb_to_world(frame, cmb_xy(0, half + side * PROBE)), lane);
        int32_t kind = beyond < 0 ? CMB_SOLID_LINE : CMB_DASHED_LINE;
        bool is_own = beyond < 0 || beyond > lane;
        patch worn = patch_at(wear_seed, along, self->settings.wear),
              works = patch_at(works_seed, along, self->settings.old_markings);
        double contrast = covers(worn, along) ? cmb_mix(FAINTEST, WORN, worn.contrast) : FRESH;
        draw(self->paint, &open, cmb_to_world(frame, cmb_xy(0, half)), kind, is_own * contrast);

        /* The lanes swung out and back, and those lines were never quite removed. */
        bool has_old = is_own && covers(works, along) && works.to <= length;
        double swing =
            has_old ? fmin(1, 1.5 * cmb_square(sin(CMB_PI * (along - works.from) / (works.to - works.from))))
                    : 0;
        draw(self->paint, &open_old, cmb_to_world(frame, cmb_xy(0, half + swing * works.shift)), kind,
             has_old ? cmb_mix(WORN, FRESH, works.contrast) : 0);
    }
}

void paint_road(paintwork *self, const cmb_lanes *lanes, paint_settings settings, uint64_t seed)
{
    painter worker = {self, settings, .seed = seed};
    cmb_network_build(&worker.network, lanes);
    for (int32_t lane = 0; lane < (int32_t)lanes->count; lane++)
        for (int side = 1;
             side >= -1 && !lanes->items[lane].junction && worker.network.centres[lane].count > 1; side -= 2)
            paint_edge(&worker, lane, side);
    for (size_t i = 0; i < self->count; i++)
        self->stripes[i].bounds = cmb_bounds_of(self->stripes[i].line.points, self->stripes[i].line.count);
    cmb_network_free(&worker.network);
}

void paintwork_free(paintwork *self)
{
    for (size_t i = 0; i < self->count; i++)
        cmb_curve_free(&self->stripes[i].line);
    free(self->stripes);
}
