#include "chart.h"

#include <camber/curve.h>
#include <camber/memory.h>

#define CELL 8.0        /* m */
#define SHIFT_STEP 0.5  /* m */
#define VOTE_BLUR 0.6   /* m */
#define MEMORY 150.0    /* votes */
#define SHIFT_COST 0.8  /* votes for each metre: of shifts that fit alike, the least wins */
#define CLEAR_LEAD 5.0  /* votes */
#define STEADINESS 0.05 /* m, by which the shift may change in a frame */
#define DEVIATION 0.3   /* m */
#define EXISTENCE 0.7

static void add_lane(chart *self, const cmb_lane *lane, int32_t index, cmb_curve *centre)
{
    centre->count = 0;
    for (size_t i = 0; i < lane->count; i++)
        cmb_curve_add(centre, cmb_xy(lane->points[i].x, lane->points[i].y));
    double length = cmb_curve_length(centre);
    int count = length > 0 && length < 1e6 ? (int)fmax(1, round(length / SPACING)) : 0;
    self->starts[index] = count ? (int32_t)self->count : NONE;
    for (int i = 0; i < count; i++) {
        cmb_pose pose = cmb_curve_pose(centre, (i + 0.5) * length / count);
        int64_t x = cmb_cell_of(pose.x, CELL), y = cmb_cell_of(pose.y, CELL);
        float *first =
            &cmb_grid_touch(&self->cells, cmb_tile_of(x), cmb_tile_of(y))->cells[cmb_place_in_tile(x, y)];
        double width = lane->points[(size_t)i * lane->count / (size_t)count].width;
        CMB_PUSH(self->points, self->count,
                 (chart_point){pose, width, lane->speed_limit, index, (int32_t)*first - 1, i == 0,
                               i == count - 1, 0, NONE});
        *first = (float)self->count;
    }
}

void chart_load(chart *self, space *known, const cmb_lanes *lanes)
{
    cmb_grid_free(&self->cells);
    cmb_grid_init(&self->cells, CELL, 1, (float[]){0});
    self->count = 0;
    CMB_RESERVE(self->starts, lanes->count);
    cmb_curve centre = {0};
    for (size_t i = 0; i < lanes->count; i++)
        add_lane(self, &lanes->items[i], (int32_t)i, &centre);
    cmb_curve_free(&centre);
    known->map_epoch++;
}

void chart_free(chart *self)
{
    cmb_grid_free(&self->cells);
    free(self->points);
    free(self->starts);
    free(self->near.items);
}

static void list_points(chart *self, cmb_bounds bounds)
{
    cmb_grid_reader reader = cmb_grid_read(&self->cells, 0);
    self->near.count = 0;
    for (int64_t y = cmb_cell_of(bounds.low.y, CELL); y <= cmb_cell_of(bounds.high.y, CELL); y++)
        for (int64_t x = cmb_cell_of(bounds.low.x, CELL); x <= cmb_cell_of(bounds.high.x, CELL); x++)
            for (int32_t at = (int32_t)cmb_read_cell(&reader, x, y) - 1; at != NONE;
                 at = self->points[at].next_in_cell)
                CMB_PUSH(self->near.items, self->near.count, at);
}

void chart_begin(chart *self, window *frame)
{
    cmb_pose shifted = {self->shift.x, self->shift.y, 0};
    frame->map = cmb_pose_graph_add(&frame->graph, shifted, false);
    window_constrain(frame, CMB_WORLD, frame->map, shifted, (spread){STEADINESS, STEADINESS, 1e-6}, 0);
}

static int32_t node_of(const chart *self, const space *known, int32_t point)
{
    return point != NONE && self->points[point].epoch == known->map_epoch ? self->points[point].node : NONE;
}

static int in_order(const void *a, const void *b)
{
    return *(const int32_t *)a - *(const int32_t *)b;
}

void chart_project(chart *self, window *frame, const cmb_lanes *lanes, cmb_bounds bounds)
{
    space *known = frame->space;
    list_points(self, bounds);
    size_t count = 0;
    for (size_t i = 0; i < self->near.count; i++)
        if (self->points[self->near.items[i]].epoch != known->map_epoch ||
            self->points[self->near.items[i]].last)
            self->near.items[count++] = self->near.items[i];
    if (count)
        qsort(self->near.items, count, sizeof *self->near.items, in_order);
    for (const int32_t *index = self->near.items; index < self->near.items + count; index++) {
        chart_point *point = &self->points[*index];
        if (point->epoch == known->map_epoch)
            continue;
        station given = {FROM_MAP,     point->pose,        DEVIATION,      EXISTENCE,
                         point->width, point->speed_limit, .sensed = false};
        point->node = window_add(frame, &given, point->first ? NONE : node_of(self, known, *index - 1));
        point->epoch = known->map_epoch;
        space_pass(known, point->node, point->last ? NONE : node_of(self, known, *index + 1), 1);
    }
    for (const int32_t *index = self->near.items; index < self->near.items + count; index++) {
        const cmb_lane *lane = &lanes->items[self->points[*index].lane];
        for (size_t i = 0; self->points[*index].last && i < lane->successor_count; i++) {
            bool is_lane = lane->successors[i] >= 0 && (size_t)lane->successors[i] < lanes->count;
            space_pass(known, self->points[*index].node,
                       is_lane ? node_of(self, known, self->starts[lane->successors[i]]) : NONE, 0);
        }
    }
}

static cmb_point shift_at(int column, int row)
{
    return cmb_xy((column - SHIFT_STEPS) * SHIFT_STEP, (row - SHIFT_STEPS) * SHIFT_STEP);
}

void chart_vote(chart *self, cmb_pose seen, double weight)
{
    const double reach = SHIFT_STEPS * SHIFT_STEP + SPACING;
    float fits[SHIFTS][SHIFTS] = {{0}};
    list_points(self, (cmb_bounds){{seen.x - reach, seen.y - reach}, {seen.x + reach, seen.y + reach}});
    for (size_t i = 0; i < self->near.count; i++) {
        cmb_pose pose = self->points[self->near.items[i]].pose;
        if (cos(pose.yaw - seen.yaw) < 0.95)
            continue;
        cmb_frame lane = cmb_frame_of(pose);
        cmb_point exact = cmb_sub(cmb_place(seen), lane.origin);
        int column = (int)lround(exact.x / SHIFT_STEP) + SHIFT_STEPS,
            row = (int)lround(exact.y / SHIFT_STEP) + SHIFT_STEPS;
        for (int y = row > 4 ? row - 4 : 0; y <= row + 4 && y < SHIFTS; y++)
            for (int x = column > 4 ? column - 4 : 0; x <= column + 4 && x < SHIFTS; x++) {
                cmb_point miss = cmb_to_local(lane, cmb_sub(cmb_place(seen), shift_at(x, y)));
                if (fabs(miss.x) < 0.7 * SPACING)
                    fits[y][x] = fmaxf(fits[y][x], (float)(1 - cmb_square(miss.y / (2 * VOTE_BLUR))));
            }
    }
    for (int y = 0; y < SHIFTS; y++)
        for (int x = 0; x < SHIFTS; x++)
            self->support[y][x] += (float)(weight * (fits[y][x] - self->support[y][x] / MEMORY));
}

void chart_end(chart *self, window *frame)
{
    self->shift = cmb_place(frame->graph.poses[frame->map]);
    cmb_point winner = self->shift;
    double best = -INFINITY, held = -INFINITY;
    for (int y = 0; y < SHIFTS; y++)
        for (int x = 0; x < SHIFTS; x++) {
            double merit = self->support[y][x] - SHIFT_COST * cmb_norm(shift_at(x, y));
            held = cmb_distance(shift_at(x, y), self->shift) < 2 * SHIFT_STEP ? fmax(held, merit) : held;
            winner = merit > best ? shift_at(x, y) : winner;
            best = fmax(best, merit);
        }
    if (best > held + CLEAR_LEAD) {
        self->shift = winner;
        frame->space->map_epoch++;
    }
}
