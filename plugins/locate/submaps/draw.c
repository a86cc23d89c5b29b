/* Counts for each cell how many rays ended in it, and how many went through. */
#include "draw.h"

#include "../common/scan_cloud.h"

#include <camber/memory.h>

#define OVERLAP 1.5 /* a map has the scans within so many spacings of its centre */
#define OCCUPIED_SHARE                                                                                       \
    0.2                /* of the rays; low, since rays that graze a wall or a post pass through its cells */
#define SPARED_CELLS 2 /* before a ray's end, that it does not clear */

typedef struct {
    uint16_t ended, passed;
} tally;

static tally *cell_at(tally *cells, double side, cmb_point at)
{
    bool inside = at.x >= 0 && at.y >= 0 && at.x < side && at.y < side;
    return inside ? &cells[(ptrdiff_t)(side - 1 - (int)at.y) * (ptrdiff_t)side + (int)at.x] : NULL;
}

/* In cells. */
static void trace(tally *cells, double side, cmb_point from, cmb_point to, double reach)
{
    cmb_point way = cmb_sub(to, from);
    double steps = fmax(fmax(fabs(way.x), fabs(way.y)), 1), length = cmb_norm(way);
    int cleared = (int)(steps * fmin(1, reach / length)) - SPARED_CELLS;
    way = cmb_scale(way, 1 / steps);
    for (int i = 0; i < cleared; i++) {
        tally *cell = cell_at(cells, side, cmb_add(from, cmb_scale(way, i)));
        if (cell)
            cell->passed += cell->passed < UINT16_MAX;
    }
    tally *end = length <= reach ? cell_at(cells, side, to) : NULL;
    if (end)
        end->ended += end->ended < UINT16_MAX;
}

static uint8_t shade_of(tally cell)
{
    if (cell.ended > OCCUPIED_SHARE * (cell.ended + cell.passed))
        return CMB_CELL_OCCUPIED;
    return cell.passed ? CMB_CELL_FREE : CMB_CELL_UNKNOWN;
}

double map_side(map_sizes sizes)
{
    return 2 * ceil((sizes.reach + sizes.spacing / 2) / sizes.resolution);
}

cmb_occupancy_map draw_map(const cmb_survey *survey, cmb_point centre, map_sizes sizes)
{
    const double side = map_side(sizes), cell = sizes.resolution;
    const cmb_point corner = {(round(centre.x / cell) - side / 2) * cell,
                              (round(centre.y / cell) - side / 2) * cell};
    const size_t count = (size_t)(side * side);
    tally *cells = CMB_NEW(tally, count);
    for (const cmb_station *at = survey->stations; at < survey->stations + survey->count; at++) {
        if (cmb_distance(cmb_place(at->pose), centre) > OVERLAP * sizes.spacing)
            continue;
        cmb_frame frame =
            cmb_frame_of((cmb_pose){at->pose.x - corner.x, at->pose.y - corner.y, at->pose.yaw});
        cmb_point sensor = cmb_scale(cmb_to_world(frame, cmb_place(at->scan.mount)), 1 / cell);
        for (size_t ray = 0; ray < at->scan.count; ray++)
            if (scan_has_return(&at->scan, ray))
                trace(cells, side, sensor, cmb_scale(cmb_to_world(frame, scan_end(&at->scan, ray)), 1 / cell),
                      sizes.reach / cell);
    }
    cmb_occupancy_map map = {cell,
                             {corner.x, corner.y, 0},
                             {NULL, (uint32_t)side, (uint32_t)side, 1, CMB_NEW(uint8_t, count), count}};
    for (size_t i = 0; i < count; i++)
        map.cells.pixels[i] = shade_of(cells[i]);
    free(cells);
    return map;
}
