#ifndef MESH_H
#define MESH_H

#include "../common/points/scan_file.h"

/* Reads a model as points. A mesh's triangles are filled with more, at most `spacing` apart. */
bool read_model(const char *path, double spacing, cmb_point_cloud *model, const cmb_host *host,
                cmb_error *error);

#endif
