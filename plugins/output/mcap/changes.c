#include "changes.h"

#include <camber/memory.h>
#include <camber/reflect.h>

enum {
    KEY_FRAME_SPACING = 20
}; /* times the grid's size, so key frames cost a fixed share however it grows */

/* Until they are written, the copies hold their place in the grid as `newer`. */
static int by_place(const void *a, const void *b)
{
    const cmb_tile *first = a, *second = b;
    return (first->newer > second->newer) - (first->newer < second->newer);
}

static size_t gather(change_log *self, grid_log *log, const cmb_grid *grid)
{
    size_t count = 0;
    for (const cmb_tile *tile; (tile = cmb_grid_next_change(grid, &log->cursor));) {
        cmb_tile copy = *tile;
        float *known = cmb_grid_touch(&log->recorded, tile->column, tile->row)->cells;
        copy.newer = (uint32_t)(tile - grid->tiles);
        if (memcmp((const void *)known, (const void *)tile->cells, tile->cell_count * sizeof(float)) == 0)
            copy.cell_count = 0;
        memcpy(known, tile->cells, copy.cell_count * sizeof(float));
        log->tiles_since_key_frame += copy.cell_count > 0;
        CMB_PUSH(self->changed, count, copy);
    }
    if (count)
        qsort(self->changed, count, sizeof(cmb_tile), by_place);
    for (size_t i = 0; i < count; i++)
        self->changed[i].older = self->changed[i].newer = 0;
    return count;
}

bool write_changes(cmb_cdr_writer *writer, const cmb_type *type, const void *message)
{
    if (type->size != sizeof(cmb_grid) || !cmb_type_is(type, &cmb_grid_type))
        return false;
    change_log *self = writer->context;
    const cmb_grid *grid = message;
    if (self->met == self->count)
        CMB_PUSH(self->grids, self->count, (grid_log){0});
    grid_log *log = &self->grids[self->met++];
    bool is_new = log->cursor.grid != grid || log->cursor.seen > grid->revision ||
                  log->recorded.layer_count != grid->layer_count ||
                  log->recorded.tile_count > grid->tile_count;
    if (is_new) {
        cmb_grid_free(&log->recorded);
        *log = (grid_log){0};
        if (grid->layer_count)
            cmb_grid_init(&log->recorded, grid->resolution, grid->layer_count, grid->background);
    }
    cmb_grid written = *grid;
    size_t count = gather(self, log, grid);
    if (is_new || log->tiles_since_key_frame > KEY_FRAME_SPACING * grid->tile_count) {
        log->tiles_since_key_frame = 0;
    } else {
        written.tiles = self->changed;
        written.tile_count = count;
        written.index_size = 0;
    }
    cmb_cdr_write_fields(writer, type, &written);
    return true;
}

void change_log_free(change_log *self)
{
    for (size_t i = 0; i < self->count; i++)
        cmb_grid_free(&self->grids[i].recorded);
    free(self->grids);
    free(self->changed);
}
