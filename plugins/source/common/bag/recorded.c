#include "recorded.h"

#include <camber/cdr.h>
#include <camber/grid.h>
#include <camber/memory.h>
#include <camber/reflect.h>

enum { MOST_LAYERS = 256 };

const cmb_type *recorded_type(const char *path, const bag_channel *channel, const cmb_host *host,
                              cmb_error *error)
{
    const cmb_type *type = host->find_type(host, channel->camber_type);
    if (type && channel->fingerprint &&
        cmb_type_fingerprint(type) == strtoull(channel->fingerprint, NULL, 16))
        return type;
    cmb_error_record(
        error, path, 0, "the topic %s has the type %s, which %s", channel->topic, channel->camber_type,
        type ? "now has another layout" : "no plugin describes; add its plugin's folder with --plugin-path");
    return NULL;
}

static cmb_cdr_reader cdr_of(const bag_message *message)
{
    if (message->size < CMB_CDR_HEAD || message->data[0] != 0 || message->data[1] > 1)
        return (cmb_cdr_reader){.failed = true};
    return (cmb_cdr_reader){message->data + CMB_CDR_HEAD, message->size - CMB_CDR_HEAD,
                            .big_endian = !message->data[1]};
}

bool recorded_tick(const bag_message *message, cmb_tick *tick)
{
    if (strcmp(message->channel->topic, CMB_TICK_TOPIC) != 0)
        return false;
    cmb_cdr_reader cdr = cdr_of(message);
    cmb_cdr_read(&cdr, &cmb_tick_type, tick);
    return !cdr.failed;
}

static int by_revision(const void *a, const void *b)
{
    const cmb_tile *first = a, *second = b;
    return (first->revision > second->revision) - (first->revision < second->revision);
}

/* Tiles are listed in order of creation, and touched again in order of revision, so that the grid becomes
 * the recorded one in every byte, and no link in it comes from the file. */
static bool apply(cmb_grid *grid, cmb_grid *changes)
{
    if (changes->layer_count > MOST_LAYERS ||
        (changes->layer_count ? !(changes->resolution > 0) : changes->tile_count > 0))
        return false;
    bool is_whole = changes->index_size || !changes->newest;
    if (is_whole || grid->layer_count != changes->layer_count) {
        cmb_grid_free(grid);
        if (changes->layer_count)
            cmb_grid_init(grid, changes->resolution, changes->layer_count, changes->background);
    }
    for (size_t i = 0; i < changes->tile_count; i++) {
        const cmb_tile *tile = &changes->tiles[i];
        if (tile->cell_count && tile->cell_count != grid->layer_count * CMB_TILE_CELLS)
            return false;
        float *cells = cmb_grid_touch(grid, tile->column, tile->row)->cells;
        if (tile->cell_count)
            memcpy(cells, tile->cells, tile->cell_count * sizeof(float));
    }
    if (changes->tile_count)
        qsort(changes->tiles, changes->tile_count, sizeof(cmb_tile), by_revision);
    for (size_t i = 0; i < changes->tile_count; i++)
        cmb_grid_touch(grid, changes->tiles[i].column, changes->tiles[i].row)->revision =
            changes->tiles[i].revision;
    grid->revision = changes->revision;
    return true;
}

static bool read_grid(cmb_cdr_reader *reader, const cmb_type *type, void *message)
{
    if (type->size != sizeof(cmb_grid) || !cmb_type_is(type, &cmb_grid_type))
        return false;
    cmb_cdr_read_fields(reader, type, reader->context);
    reader->failed = reader->failed || !apply(message, reader->context);
    return true;
}

bool recorded_read(const bag_message *message, const cmb_type *type, void *target, cmb_grid *scratch)
{
    cmb_cdr_reader cdr = cdr_of(message);
    cdr.intercept = read_grid;
    cdr.context = scratch;
    cmb_cdr_read(&cdr, type, target);
    return !cdr.failed;
}
