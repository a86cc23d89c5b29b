/* Laying a sweep on the map. */
#ifndef REGISTRATION_H
#define REGISTRATION_H

#include "planes.h"

typedef struct {
    cmb_rigid pose;
    double matched; /* the share of the points that lie on a plane */
    double support; /* how many points' worth of planes face the direction that has fewest */
    bool is_determined;
} registration;

/* Point-to-plane ICP from a guess. What the planes leave open stays as guessed. */
registration register_sweep(plane_map *map, const sweep *scan, const twist *rate, cmb_rigid guess);

/* A guess for when the motion is not known: the best of many ways and turns around a pose. */
cmb_rigid search_pose(plane_map *map, const sweep *scan, const twist *rate, const cmb_rigid *around);

#endif
