#include "segments.h"

#include <camber/memory.h>

#define STRIDE 2.0                      /* m between ribs */
#define SHARPEST_TURN (25 * CMB_DEGREE) /* from rib to rib: the thesis's o */
#define NARROWEST 2.0                   /* m */
#define WIDTH_SLACK 0.3   /* m, so that a road of exactly two lanes is not measured down to one */
#define LAST_SEGMENT 8e6f /* a float counts exactly so far */

void segmenter_init(segmenter *self, cmb_lanes *lanes)
{
    street_plan_init(&self->plan, lanes);
    cmb_grid_init(&self->claims, self->layout->resolution, 1, (float[]){0});
    cmb_grid_init(&self->focus, 1, 1, (float[]){0});
}

void segmenter_free(segmenter *self)
{
    street_plan_free(&self->plan);
    cmb_grid_free(&self->claims);
    cmb_grid_free(&self->focus);
    free(self->ribs);
}

static bool is_in_focus(const segmenter *self, cmb_point point)
{
    const cmb_tile *tile = cmb_grid_find(&self->focus, cmb_tile_of(cmb_cell_of(point.x, 1)),
                                         cmb_tile_of(cmb_cell_of(point.y, 1)));
    return self->since == 0 || (tile && tile->revision > self->since);
}

static bool is_claimed(const segmenter *self, cmb_point point)
{
    cmb_grid_reader reader = cmb_grid_read(&self->claims, 0);
    return cmb_read_point(&reader, point) >= self->first;
}

/* The cross-section through a point, turned along `forward`. False off the road and in a junction. */
static bool rib_at(const segmenter *self, cmb_point point, cmb_point forward, rib *found)
{
    double side = self->layout->resolution;
    found->width = layout_at(self, CMB_ROAD_WIDTH, point);
    if (found->width < NARROWEST || layout_at(self, CMB_ROAD_JUNCTION, point) > 0)
        return false;
    cmb_frame patch = {cmb_cell_centre(cmb_cell_of(point.x, side), cmb_cell_of(point.y, side), side),
                       cmb_direction(layout_at(self, CMB_ROAD_ORIENTATION, point))};
    double left = (0.5 - layout_at(self, CMB_ROAD_POSITION, point)) * found->width;
    found->middle = cmb_to_world(patch, cmb_xy(cmb_to_local(patch, point).x, left));
    found->forward = cmb_scale(patch.forward, cmb_dot(patch.forward, forward) < 0 ? -1 : 1);
    return true;
}

static void claim(segmenter *self, rib across, bool numbered)
{
    double side = self->layout->resolution, step = 0.6 * side;
    int lengths = (int)(STRIDE / 2 / step), widths = (int)(across.width / 2 / step);
    float number = self->segment - self->first + 1;
    cmb_grid *grid = numbered ? self->layout : &self->claims;
    cmb_tile *tile = NULL;
    for (int i = -lengths; i <= lengths; i++)
        for (int k = -widths; k <= widths; k++) {
            cmb_point point =
                cmb_to_world((cmb_frame){across.middle, across.forward}, cmb_xy(i * step, k * step));
            int64_t x = cmb_cell_of(point.x, side), y = cmb_cell_of(point.y, side);
            if (!tile || tile->column != cmb_tile_of(x) || tile->row != cmb_tile_of(y))
                tile = cmb_grid_touch(grid, cmb_tile_of(x), cmb_tile_of(y));
            size_t place = cmb_place_in_tile(x, y);
            if (!numbered)
                tile->cells[place] = self->segment;
            else if (cmb_tile_layer(tile, CMB_ROAD_WIDTH)[place] > 0)
                cmb_tile_layer(tile, CMB_ROAD_SEGMENT)[place] = number;
        }
}

/* Adds ribs on from the last one. Each is claimed a stride late, so that it does not stop the next. */
static void follow_road(segmenter *self)
{
    double widths = 0;
    for (size_t i = 0; i < self->rib_count; i++)
        widths += self->ribs[i].width;
    for (;;) {
        rib last = self->ribs[self->rib_count - 1], next;
        cmb_point ahead = cmb_add(last.middle, cmb_scale(last.forward, STRIDE));
        if (!is_in_focus(self, ahead) || is_claimed(self, ahead) || !rib_at(self, ahead, last.forward, &next))
            return;
        if (fabs(next.width - widths / (double)self->rib_count) > self->width_change ||
            cmb_dot(next.forward, last.forward) < cos(SHARPEST_TURN) ||
            cmb_distance(next.middle, ahead) > STRIDE / 2)
            return;
        claim(self, last, false);
        widths += next.width;
        CMB_PUSH(self->ribs, self->rib_count, next);
    }
}

static void reverse_ribs(segmenter *self)
{
    for (size_t i = 0; i < (self->rib_count + 1) / 2; i++) {
        rib early = self->ribs[i], late = self->ribs[self->rib_count - 1 - i];
        self->ribs[i] = (rib){late.middle, cmb_scale(late.forward, -1), late.width};
        self->ribs[self->rib_count - 1 - i] = (rib){early.middle, cmb_scale(early.forward, -1), early.width};
    }
}

static void grow_segment(segmenter *self, cmb_point seed)
{
    rib first;
    if (is_claimed(self, seed) || !is_in_focus(self, seed) || !rib_at(self, seed, cmb_xy(0, 0), &first))
        return;
    self->segment++;
    self->rib_count = 0;
    CMB_PUSH(self->ribs, self->rib_count, first);
    for (int end = 0; end < 2; end++) {
        follow_road(self);
        reverse_ribs(self);
    }
    claim(self, self->ribs[0], false);
    claim(self, self->ribs[self->rib_count - 1], false);

    /* What is no longer than wide, like a road's blunt end, has no orientation to speak of. */
    if ((double)(self->rib_count - 1) * STRIDE < fmax(self->shortest, first.width))
        return;
    double width = 0;
    for (size_t i = 0; i < self->rib_count; i++) {
        claim(self, self->ribs[i], true);
        width += self->ribs[i].width / (double)self->rib_count; /* (4.7) */
    }
    divide_street(&self->plan, self->ribs, self->rib_count,
                  (int)((width + WIDTH_SLACK) / self->lane_width)); /* (4.8) */
}

static void seed_tile(segmenter *self, int32_t column, int32_t row)
{
    const cmb_tile *tile = cmb_grid_find(self->layout, column, row);
    if (!tile)
        return;
    const float *widths = cmb_tile_layer(tile, CMB_ROAD_WIDTH),
                *positions = cmb_tile_layer(tile, CMB_ROAD_POSITION);
    for (size_t place = 0; place < CMB_TILE_CELLS; place++)
        if (widths[place] > 0 &&
            fabs(positions[place] - 0.5) * widths[place] <= 0.6 * self->layout->resolution)
            grow_segment(self, cmb_tile_point(column, row, place, self->layout->resolution));
}

static ground_kind ground_at(const void *context, cmb_point point)
{
    const segmenter *self = context;
    cmb_grid_reader claims = cmb_grid_read(&self->claims, 0);
    float segment = layout_at(self, CMB_ROAD_SEGMENT, point);
    if (layout_at(self, CMB_ROAD_WIDTH, point) == 0)
        return GROUND_OFF;
    if (segment > 0 && segment == cmb_read_point(&claims, point) - self->first + 1)
        return GROUND_STREET;
    return layout_at(self, CMB_ROAD_JUNCTION, point) > 0 ? GROUND_JUNCTION : GROUND_OPEN;
}

void find_lanes(segmenter *self)
{
    if (self->segment > LAST_SEGMENT) {
        cmb_grid_free(&self->claims);
        cmb_grid_init(&self->claims, self->layout->resolution, 1, (float[]){0});
        self->segment = 0;
    }
    self->first = self->segment + 1;
    cmb_lanes_clear(&self->plan.builder);
    for (size_t i = 0, count = self->layout->tile_count; self->since == 0 && i < count; i++)
        seed_tile(self, self->layout->tiles[i].column, self->layout->tiles[i].row);
    double scale = 1 / self->layout->resolution;
    for (const cmb_tile *tile = NULL;
         self->since > 0 && (tile = cmb_grid_changed(&self->focus, self->since, tile));)
        for (int32_t row = (int32_t)floor(tile->row * scale); row < (tile->row + 1) * scale; row++)
            for (int32_t column = (int32_t)floor(tile->column * scale); column < (tile->column + 1) * scale;
                 column++)
                seed_tile(self, column, row);
    connect_streets(&self->plan, ground_at, self);
}
