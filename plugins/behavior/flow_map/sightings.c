#include "sightings.h"

#include <camber/memory.h>

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int by_cell(const void *first, const void *second)
{
    const cell *a = first, *b = second;
    return a->row != b->row ? ORDER(a->row, b->row) : ORDER(a->column, b->column);
}

static int by_cell_and_time(const void *first, const void *second)
{
    const sighting *a = first, *b = second;
    int order = by_cell(&a->cell, &b->cell);
    return order ? order : a->time != b->time ? ORDER(a->time, b->time) : ORDER(a->id, b->id);
}

void sightings_sort(sightings *self, double side)
{
    self->side = side;
    for (size_t i = 0; i < self->count; i++)
        self->items[i].cell =
            (cell){cmb_cell_of(self->items[i].place.x, side), cmb_cell_of(self->items[i].place.y, side)};
    if (self->count)
        qsort(self->items, self->count, sizeof(sighting), by_cell_and_time);
}

const sighting *sightings_from(const sightings *self, cell first)
{
    size_t low = 0, high = self->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (by_cell(&self->items[middle].cell, &first) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return self->items + low;
}

cell *cells_around(const sightings *self, int reach, size_t *count)
{
    cell *cells = CMB_NEW(cell, 1);
    size_t listed = 0;
    for (size_t i = 0; i < self->count; i++) {
        cell seen = self->items[i].cell;
        if (i && !by_cell(&seen, &self->items[i - 1].cell))
            continue;
        for (int up = -reach; up <= reach; up++)
            for (int across = -reach; across <= reach; across++)
                CMB_PUSH(cells, listed, (cell){seen.column + across, seen.row + up});
    }
    qsort(cells, listed, sizeof(cell), by_cell);
    *count = 0;
    for (size_t i = 0; i < listed; i++)
        if (!i || by_cell(&cells[i], &cells[*count - 1]))
            cells[(*count)++] = cells[i];
    return cells;
}
