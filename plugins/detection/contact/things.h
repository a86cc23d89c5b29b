/* Segments the points with no labels: neighbours in the image that flow alike, at like depths, are one thing.
 */
#ifndef CONTACT_THINGS_H
#define CONTACT_THINGS_H

#include "points.h"

/* The points that are not ground, by the squares of a grid. Start it zeroed. */
typedef struct {
    int columns, rows;
    double side; /* px */
    uint32_t *starts, *members;
    size_t *parents, *sizes;
} things;

void things_index(things *self, const scene_points *points, double reach);

/* Sets one point's neighbours. Several points may do so at once. */
void find_neighbours(const things *self, const scene_points *points, scene_point *it, uint32_t wanted);

/* Joins neighbours that close alike into things. Returns how many have at least so many points. */
size_t join_things(things *self, const scene_points *points, size_t least_points);
size_t size_of_thing(const things *self, size_t point);
void things_free(things *self);

#endif
