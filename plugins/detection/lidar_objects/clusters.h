/* What stands on the ground, as columns that are grouped by their nearness. */
#ifndef CLUSTERS_H
#define CLUSTERS_H

#include "../common/lidar/terrain.h"

#define SLICE 0.125F /* m: the height of one bit of a column */
#define SLICES 32

/* The points over one small square. All but `slices` tell only of those at a body's height. */
typedef struct {
    float x, y, z, reflectance; /* means, but z is the ground's */
    uint32_t count, dark_count;
    uint32_t slices; /* a bit for each height at which there is a point */
    uint32_t square;
    bool is_taken;
} column;

typedef struct {
    const column *columns;
    size_t count;
} cluster;

/* Start it zeroed. */
typedef struct {
    cluster *items;
    size_t count;
    column *columns, *grouped;
    size_t column_count;
    uint32_t *column_at; /* for each square, counted from 1 */
    int side;
} clusters;

void find_clusters(clusters *self, const terrain *scene);
void free_clusters(clusters *self);

#endif
