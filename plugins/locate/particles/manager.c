#include "manager.h"

#include "map_file.h"

#include <camber/image.h>
#include <camber/text.h>
#include <dirent.h>

#define LOYALTY                                                                                              \
    0.8 /* the loaded map's distance counts this much, so that a border is not crossed to and fro */

static void list(map_manager *self, cmb_occupancy_map map, const char *path)
{
    map.cells = (cmb_image){.width = map.cells.width, .height = map.cells.height};
    CMB_PUSH(self->entries, self->count, (map_entry){map, path ? cmb_copy_text(path) : NULL, false});
}

/* Each file is read once now, so that a damaged one stops the run before it starts. */
static bool list_file(map_manager *self, const char *path, cmb_error *error)
{
    cmb_occupancy_map map = {0};
    if (!cmb_failed(error) && map_file_read(path, &map, error))
        list(self, map, path);
    free(map.cells.pixels);
    return !cmb_failed(error);
}

static int is_description(const struct dirent *entry)
{
    return entry->d_name[0] != '.' &&
           (cmb_has_suffix(entry->d_name, ".yaml") || cmb_has_suffix(entry->d_name, ".yml"));
}

bool manager_list_files(map_manager *self, const char *path, cmb_error *error)
{
    if (!cmb_is_folder(path))
        return list_file(self, path, error);
    struct dirent **names = NULL;
    int count = scandir(path, &names, is_description, versionsort);
    for (int i = 0; i < count; i++) {
        char *file = cmb_format("%s/%s", path, names[i]->d_name);
        list_file(self, file, error);
        free(file);
        free(names[i]);
    }
    free(names);
    return count > 0 ? !cmb_failed(error) : cmb_error_at(error, path, 0, "holds no map's .yaml file");
}

bool manager_list_maps(map_manager *self, const cmb_occupancy_maps *maps, cmb_error *error)
{
    self->count = 0, self->loaded = NULL;
    for (size_t i = 0; i < maps->count; i++) {
        const cmb_image *cells = &maps->items[i].cells;
        if (!(maps->items[i].resolution > 0) || cells->size != (size_t)cells->width * cells->height ||
            cells->width > CMB_MAX_IMAGE_SIDE || cells->height > CMB_MAX_IMAGE_SIDE)
            return cmb_error_at(error, NULL, 0, "map %zu needs a resolution, and a byte for each cell", i);
        list(self, maps->items[i], NULL);
    }
    return true;
}

/* Infinite outside the map. */
static double off_centre(const cmb_occupancy_map *map, cmb_point place)
{
    cmb_point half = cmb_scale(cmb_xy(map->cells.width, map->cells.height), map->resolution / 2);
    cmb_point off = cmb_sub(cmb_to_local(cmb_frame_of(map->origin), place), half);
    return fabs(off.x) < half.x && fabs(off.y) < half.y ? cmb_norm(off) : INFINITY;
}

static bool load(map_manager *self, map_entry *entry, const cmb_occupancy_maps *maps, cmb_error *error)
{
    cmb_occupancy_map read = {0};
    bool found = !entry->path || map_file_read(entry->path, &read, error);
    if (found) {
        field_build(&self->field, entry->path ? &read : &maps->items[entry - self->entries], self->sigma);
        self->used += !entry->used;
        entry->used = true;
        self->loaded = entry;
    }
    free(read.cells.pixels);
    return found;
}

const likelihood_field *manager_field_at(map_manager *self, cmb_point place, const cmb_occupancy_maps *maps,
                                         cmb_error *error)
{
    map_entry *best = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        map_entry *entry = &self->entries[i];
        double distance = off_centre(&entry->outline, place) * (entry == self->loaded ? LOYALTY : 1);
        if (distance < least)
            least = distance, best = entry;
    }
    return best && (best == self->loaded || load(self, best, maps, error)) ? &self->field : NULL;
}

void manager_free(map_manager *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->entries[i].path);
    free(self->entries);
    free(self->field.distances);
}
