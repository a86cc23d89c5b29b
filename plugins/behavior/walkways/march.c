#include "march.h"

#include <camber/memory.h>

static void push(front *open, front_cell added)
{
    size_t at = open->count++;
    CMB_RESERVE(open->cells, open->count);
    for (; at && open->cells[(at - 1) / 2].cost > added.cost; at = (at - 1) / 2)
        open->cells[at] = open->cells[(at - 1) / 2];
    open->cells[at] = added;
}

static front_cell pop(front *open)
{
    front_cell first = open->cells[0], last = open->cells[--open->count];
    size_t at = 0;
    for (size_t child = 1; child < open->count; at = child, child = 2 * at + 1) {
        child += child + 1 < open->count && open->cells[child + 1].cost < open->cells[child].cost;
        if (open->cells[child].cost >= last.cost)
            break;
        open->cells[at] = open->cells[child];
    }
    open->cells[at] = last;
    return first;
}

static float lesser(float a, float b)
{
    return a < b ? a : b;
}

/* Where a straight front arrives that has passed the cheaper neighbour on each axis. */
static float arrival(const float *cell, size_t columns, float crossing)
{
    float across = lesser(cell[-1], cell[1]), up = lesser(*(cell - columns), cell[columns]);
    float apart = fabsf(across - up);
    return apart < crossing ? (across + up + sqrtf(2 * crossing * crossing - apart * apart)) / 2
                            : lesser(across, up) + crossing;
}

void march(const raster *cells, const float *costs, float *remaining, front *open)
{
    for (size_t cell = 0; cell < cells->count; cell++)
        if (remaining[cell] == 0 && isfinite(costs[cell]))
            push(open, (front_cell){0, (uint32_t)cell});
    while (open->count) {
        front_cell next = pop(open);
        const size_t around[] = {next.cell - 1, next.cell + 1, next.cell - cells->columns,
                                 next.cell + cells->columns};
        for (size_t i = 0; i < CMB_COUNT(around) && next.cost == remaining[next.cell]; i++) {
            size_t cell = around[i];
            if (isinf(costs[cell]) || remaining[cell] <= next.cost)
                continue;
            float cost = arrival(remaining + cell, cells->columns, costs[cell] * (float)cells->resolution);
            if (cost < remaining[cell])
                push(open, (front_cell){remaining[cell] = cost, (uint32_t)cell});
        }
    }
}

static double fall(float before, float here, float after)
{
    return lesser(before, after) >= here ? 0 : before < after ? before - here : here - after;
}

cmb_point way_ahead(const raster *cells, const float *remaining, cmb_point place)
{
    const float *cell = remaining + raster_cell(cells, place);
    if (isinf(*cell) || *cell == 0)
        return cmb_xy(0, 0);
    cmb_point slope = {fall(cell[-1], *cell, cell[1]),
                       fall(*(cell - cells->columns), *cell, cell[cells->columns])};
    return cmb_norm(slope) > 0 ? cmb_scale(slope, 1 / cmb_norm(slope)) : slope;
}

void way_trace(const raster *cells, const float *remaining, size_t start, float *layer)
{
    double stride = cells->resolution / 2;
    cmb_point place = raster_centre(cells, start);
    for (size_t steps = 0; steps < 4 * cells->count; steps++) {
        cmb_point step = cmb_scale(way_ahead(cells, remaining, place), stride);
        if (cmb_norm(step) == 0)
            return;
        size_t cell = raster_cell(cells, place);
        layer[cell] += (float)stride;
        /* Both cells beside a corner are cheaper, but the one across it need not be. */
        if (remaining[raster_cell(cells, cmb_add(place, step))] > remaining[cell])
            step.y = 0;
        place = cmb_add(place, step);
    }
}
