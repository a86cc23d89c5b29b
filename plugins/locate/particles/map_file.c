#include "map_file.h"

#include <camber/map_image.h>
#include <math.h>

static void classify(cmb_image *image, const cmb_map_image *file)
{
    image->size = (size_t)image->width * image->height;
    for (size_t i = 0; i < image->size; i++) {
        double grey = 0;
        for (size_t channel = 0; channel < image->channels; channel++)
            grey += (double)image->pixels[i * image->channels + channel] / image->channels;
        double chance = file->raw ? (grey > 100 ? NAN : grey / 100)
                                  : (file->negated ? grey : UINT8_MAX - grey) / UINT8_MAX;
        image->pixels[i] = chance > file->occupied ? CMB_CELL_OCCUPIED
                           : chance < file->vacant ? CMB_CELL_FREE
                                                   : CMB_CELL_UNKNOWN;
    }
    image->channels = 1;
}

bool map_file_read(const char *yaml_path, cmb_occupancy_map *map, cmb_error *error)
{
    cmb_map_image file = {.image = map->cells};
    bool read = cmb_map_image_read(&file, yaml_path, error);
    map->resolution = file.resolution;
    map->origin = file.origin;
    map->cells = file.image;
    if (read)
        classify(&map->cells, &file);
    return read;
}
