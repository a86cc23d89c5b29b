#include "keeping.h"

#include <camber/memory.h>
#include <camber/reflect.h>

static const double SAME_LANE = 2;  /* m, across */
static const double PARALLEL = 0.9; /* a cosine */
enum { FEWEST_POINTS = 3 };

static bool is_lost(const cmb_lanes *found, size_t count, const cmb_lane *old, size_t point,
                    cmb_grid_reader *road)
{
    cmb_point place = cmb_lane_xy(old, point), forward = cmb_lane_tangent(old, point);
    for (const cmb_lane *lane = found->items; lane < found->items + count; lane++) {
        cmb_lane_foot foot = cmb_lane_foot_of(lane, place);
        if (foot.beside && foot.distance < SAME_LANE && fabs(cmb_dot(foot.direction, forward)) > PARALLEL)
            return false;
    }
    return cmb_read_point(road, place) > road->grid->background[0];
}

/* Links the piece to the lanes that end where it starts, and start where it ends. */
static void link_piece(cmb_lanes *lanes, size_t piece)
{
    for (size_t other = 0; other < piece; other++)
        for (int sense = 0; sense < 2; sense++) {
            cmb_lane *from = &lanes->items[sense ? other : piece], *to = &lanes->items[sense ? piece : other];
            if (cmb_distance(cmb_lane_xy(from, from->count - 1), cmb_lane_xy(to, 0)) < 2 * SAME_LANE &&
                cmb_dot(cmb_lane_tangent(from, from->count - 1), cmb_lane_tangent(to, 0)) > PARALLEL)
                cmb_lane_link(from, sense ? piece : other);
        }
}

static void keep_piece(lane_keeper *self, cmb_lane_builder *builder, size_t old_index, size_t first,
                       size_t end)
{
    const cmb_lane *old = &self->before.items[old_index];
    cmb_lane *lane = cmb_lanes_add(builder);
    for (size_t i = first; i < end; i++)
        cmb_lane_extend(lane, cmb_lane_xy(old, i), old->points[i].width);
    lane->confidence = old->confidence;
    lane->junction = old->junction;
    CMB_RESERVE(self->found_at, builder->lanes->count)
    [builder->lanes->count - 1] = self->found_before[old_index];
    link_piece(builder->lanes, builder->lanes->count - 1);
}

void keep_lanes(lane_keeper *self, cmb_lane_builder *builder, const cmb_grid *road, double time)
{
    cmb_lanes *lanes = builder->lanes;
    cmb_grid_reader reader = cmb_grid_read(road, 0);
    CMB_RESERVE(self->found_at, lanes->count);
    for (size_t i = 0; i < lanes->count; i++)
        self->found_at[i] = time;
    for (size_t index = 0; index < self->before.count; index++) {
        const cmb_lane *old = &self->before.items[index];
        size_t count = lanes->count;
        for (size_t first = 0, end = 0;
             time < self->found_before[index] + self->lasting && first < old->count; first = ++end) {
            while (end < old->count && is_lost(lanes, count, old, end, &reader))
                end++;
            if (end - first >= FEWEST_POINTS)
                keep_piece(self, builder, index, first, end);
        }
    }
    cmb_message_copy(&cmb_lanes_type, &self->before, lanes);
    memcpy(CMB_RESERVE(self->found_before, lanes->count), self->found_at, lanes->count * sizeof(double));
}

void keeper_free(lane_keeper *self)
{
    cmb_message_free(&cmb_lanes_type, &self->before);
    free(self->found_at);
    free(self->found_before);
}
