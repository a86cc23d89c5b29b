#include "../common/map_file.h"

CMB_PLUGIN(map_file, "source.osm",
           "The roads of an OpenStreetMap file, XML or PBF, as directed lanes around the drive's origin.",
           CMB_PARAMS(CMB_PATH(map_file, path, CMB_REQUIRED, "an .osm, .osm.gz, .osm.bz2 or .osm.pbf file"),
                      MAP_FILE_PARAMS),
           MAP_FILE_INPUTS, CMB_OUTPUTS(CMB_PORT(map_file, map, cmb_map)), .configure = map_file_configure,
           .start = map_file_start, .step = map_file_step, .destroy = map_file_destroy);
