/* From ways to directed lanes. */
#ifndef NETWORK_H
#define NETWORK_H

#include "extract.h"

#include <camber/lanes.h>
#include <camber/msg/earth.h>

typedef struct {
    double lane_width;
    int keep; /* KEEP_RIGHT or KEEP_LEFT */
} network_options;

enum { KEEP_RIGHT, KEEP_LEFT };

/* Cuts the ways where they meet and where nodes are missing, and lays each piece's lanes side by side. */
void build_network(cmb_lane_builder *builder, const osm_extract *extract, const cmb_projection *origin,
                   const network_options *options);

#endif
