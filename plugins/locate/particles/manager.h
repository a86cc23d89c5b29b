/* The map manager: of a chain of maps, only the one around the vehicle is loaded. */
#ifndef MANAGER_H
#define MANAGER_H

#include "field.h"

#include <camber/error.h>

typedef struct {
    cmb_occupancy_map outline; /* with no pixels */
    char *path;                /* NULL for a map of the message */
    bool used;
} map_entry;

/* Start it zeroed, but for the sigma. */
typedef struct {
    double sigma; /* m, of the field */
    map_entry *entries;
    size_t count, used;
    const map_entry *loaded;
    likelihood_field field;
} map_manager;

/* Lists a map_server file, or a folder of them; or the maps of a message. */
bool manager_list_files(map_manager *self, const char *path, cmb_error *error);
bool manager_list_maps(map_manager *self, const cmb_occupancy_maps *maps, cmb_error *error);

/* The field for a place. NULL outside every map, and after an error. */
const likelihood_field *manager_field_at(map_manager *self, cmb_point place, const cmb_occupancy_maps *maps,
                                         cmb_error *error);
void manager_free(map_manager *self);

#endif
