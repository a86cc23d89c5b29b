#include "prior.h"

#define FIELD_CELL 0.5 /* m */
#define FIELD_BEHIND 8.0
#define FAR_FROM_ROAD 6.0f /* m; distances stop there */
enum { MOST_LANES = 32, POSITIONS = 3, HEADINGS = 7, COARSE = 2 };

static bool is_lane(const cmb_lanes *map, int32_t index)
{
    return index >= 0 && (size_t)index < map->count && map->items[index].count > 0;
}

static double width_of(const cmb_lanes *map, int32_t index)
{
    return map->items[index].points[0].width;
}

/* Adds the lanes on one side, on into the oncoming ones if they lie there. */
static double width_beside(const cmb_lanes *map, int32_t lane, bool to_left, int *count)
{
    double width = 0;
    for (bool crossed = false; *count < MOST_LANES; ++*count) {
        const cmb_lane *at = &map->items[lane];
        lane = to_left != crossed ? at->left : at->right;
        if (!is_lane(map, lane) && !crossed && is_lane(map, at->oncoming)) {
            double side = cmb_lane_foot_of(at, cmb_lane_xy(&map->items[at->oncoming], 0)).offset;
            crossed = true;
            lane = (side > 0) == to_left ? at->oncoming : -1;
        }
        if (!is_lane(map, lane))
            break;
        width += width_of(map, lane);
    }
    return width;
}

cross_section cross_section_of(const cmb_lanes *map, size_t lane)
{
    cross_section section = {.lanes = 1};
    section.left = width_of(map, (int32_t)lane) / 2 + width_beside(map, (int32_t)lane, true, &section.lanes);
    section.right =
        width_of(map, (int32_t)lane) / 2 + width_beside(map, (int32_t)lane, false, &section.lanes);
    return section;
}

static cmb_point in_field(cmb_point local)
{
    return cmb_xy((local.x + FIELD_BEHIND) / FIELD_CELL, local.y / FIELD_CELL + FIELD_SIDE / 2.0);
}

static cmb_bounds field_bounds(cmb_point from, cmb_point to, double reach)
{
    cmb_bounds bounds = cmb_bounds_of((cmb_point[]){from, to}, 2);
    reach /= FIELD_CELL;
    return (cmb_bounds){
        {fmax(bounds.low.x - reach, 0), fmax(bounds.low.y - reach, 0)},
        {fmin(bounds.high.x + reach, FIELD_SIDE - 1), fmin(bounds.high.y + reach, FIELD_SIDE - 1)}};
}

static bool is_empty(cmb_bounds bounds)
{
    return !(bounds.low.x <= bounds.high.x && bounds.low.y <= bounds.high.y);
}

static void draw_segment(road_field *field, cmb_point from, cmb_point to, double half_width)
{
    cmb_bounds bounds = field_bounds(from, to, half_width + FAR_FROM_ROAD);
    float along_x = (float)(to.x - from.x), along_y = (float)(to.y - from.y);
    float inverse = 1 / (along_x * along_x + along_y * along_y + 1e-12F);
    for (int x = (int)bounds.low.x; !is_empty(bounds) && x <= (int)bounds.high.x; x++) {
        float *distances = field->distances[x], off_x = (float)(x - from.x);
        for (int y = (int)bounds.low.y, last = (int)bounds.high.y; y <= last;
             y++) { /* in floats, it vectorises */
            float off_y = (float)y - (float)from.y, share = (off_x * along_x + off_y * along_y) * inverse;
            share = share > 0 ? share : 0;
            share = share < 1 ? share : 1;
            float miss_x = off_x - share * along_x, miss_y = off_y - share * along_y;
            float distance = sqrtf(miss_x * miss_x + miss_y * miss_y) * (float)FIELD_CELL - (float)half_width;
            distances[y] = distance < distances[y] ? distance : distances[y];
        }
    }
}

/* Draws a lane's whole road, around that road's middle. */
static bool draw_road(road_field *field, const cmb_lanes *map, size_t index, cmb_frame camera)
{
    const cmb_lane *lane = &map->items[index];
    cross_section section = {0};
    for (size_t i = 0; i + 1 < lane->count; i++) {
        cmb_point ends[2] = {cmb_lane_xy(lane, i), cmb_lane_xy(lane, i + 1)};
        if (is_empty(field_bounds(in_field(cmb_to_local(camera, ends[0])),
                                  in_field(cmb_to_local(camera, ends[1])), FAR_FROM_ROAD)))
            continue;
        section = section.lanes ? section : cross_section_of(map, index);
        for (size_t end = 0; end < 2; end++) {
            cmb_frame along = {ends[end], cmb_lane_tangent(lane, i + end)};
            ends[end] = in_field(
                cmb_to_local(camera, cmb_to_world(along, cmb_xy(0, (section.left - section.right) / 2))));
        }
        draw_segment(field, ends[0], ends[1], (section.left + section.right) / 2);
    }
    return section.lanes > 0;
}

bool draw_roads(road_field *field, const cmb_lanes *map, cmb_pose camera)
{
    for (int x = 0; x < FIELD_SIDE; x++)
        for (int y = 0; y < FIELD_SIDE; y++)
            field->distances[x][y] = FAR_FROM_ROAD;
    bool any = false;
    cmb_frame frame = cmb_frame_of(camera);
    for (size_t i = 0; i < map->count; i++)
        if (map->items[i].right < 0) /* the rightmost lane stands for its road */
            any |= draw_road(field, map, i, frame);
    return any;
}

/* The midpoint of one of `count` equal parts of -1 to 1. */
static double stratum(int index, int count)
{
    return (2 * index + 1.0) / count - 1;
}

/* The share of widths at which each place of the field is road. An edge is uniform within half the width's
 * doubt, so a ramp is its exact mean. */
static void find_shares(float *shares, const road_field *field, uncertainty doubt, double widening)
{
    double ramp = 1 / fmax(doubt.width, FIELD_CELL), share = 1.0 / (POSITIONS * POSITIONS * HEADINGS);
    for (int x = 0; x < FIELD_SIDE; x++)
        for (int y = 0; y < FIELD_SIDE; y++)
            shares[x * FIELD_SIDE + y] =
                (float)(share * cmb_clamp(0.5 + (widening / 2 - field->distances[x][y]) * ramp, 0, 1));
}

static void add_pose(float *prior, const float *shares, cmb_pose error)
{
    enum { SAMPLES = CMB_CUE_COLUMNS / COARSE };
    cmb_frame frame = cmb_frame_of(error);
    for (int row = 0; row < CMB_CUE_ROWS; row += COARSE) {
        cmb_point first = in_field(cmb_to_world(frame, cmb_cue_point(row + 0.5, 0.5)));
        cmb_point step =
            cmb_sub(in_field(cmb_to_world(frame, cmb_cue_point(row + 0.5, COARSE + 0.5))), first);
        int places[SAMPLES];
        for (int i = 0; i < SAMPLES; i++) {
            float x = (float)(first.x + 0.5) + (float)i * (float)step.x,
                  y = (float)(first.y + 0.5) + (float)i * (float)step.y;
            places[i] = cmb_cue_clamp((int)x, FIELD_SIDE) * FIELD_SIDE + cmb_cue_clamp((int)y, FIELD_SIDE);
        }
        for (int i = 0; i < SAMPLES; i++)
            prior[row * CMB_CUE_COLUMNS + i * COARSE] += shares[places[i]];
    }
}

void average_prior(float *prior, const road_field *field, uncertainty doubt, double widening)
{
    float shares[FIELD_SIDE * FIELD_SIDE];
    find_shares(shares, field, doubt, widening);
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++)
        prior[cell] = 0;
    /* Across the road, where it matters most, every place has an offset of its own. */
    enum { PLACES = POSITIONS * POSITIONS };
    for (int place = 0; place < PLACES; place++)
        for (int heading = 0; heading < HEADINGS; heading++) {
            cmb_pose error = {doubt.position * stratum(place % POSITIONS, POSITIONS),
                              doubt.position * stratum(place, PLACES),
                              doubt.heading * stratum(heading, HEADINGS)};
            add_pose(prior, shares, error);
        }
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        int row = cell / CMB_CUE_COLUMNS, column = cell % CMB_CUE_COLUMNS;
        prior[cell] = (float)cmb_clamp(cmb_cue_at(prior, row - row % COARSE, column - column % COARSE), 0, 1);
    }
}
