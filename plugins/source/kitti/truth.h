/* The benchmarks' label images. With no path, the raster is empty. */
#ifndef TRUTH_H
#define TRUTH_H

#include <camber/error.h>
#include <camber/msg/sensors.h>

/* `scratch` holds the decoded colours. */
bool read_road_label(cmb_raster *label, const char *path, cmb_image *scratch, cmb_error *error);
bool read_disparity_label(cmb_raster *label, const char *path, cmb_error *error);

#endif
