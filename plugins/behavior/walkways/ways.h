/* The ways between a street's destinations, from the shortest to the safest, and their overlay. */
#ifndef WALKWAYS_WAYS_H
#define WALKWAYS_WAYS_H

#include "march.h"
#include "potentials.h"

enum { CAUTIONS = 5, MOST_DESTINATIONS = 64 }; /* the values of α in (7), from 0 to 1 */

typedef struct {
    potentials field;
    cmb_point destinations[MOST_DESTINATIONS];
    size_t ends[MOST_DESTINATIONS]; /* the walkable cell nearest to each */
    size_t count;
    float *remaining; /* a layer for each destination and caution */
    float *walked;    /* m, of all the ways of all searches so far */
    float *potential, *costs, *scratch;
    front open;
} ways;

/* False if no cell can be walked on. Free them either way. */
bool ways_start(ways *self, const cmb_street *street, double resolution);
void ways_free(ways *self);

/* Searches anew among the vehicles, of which there may be none. With `overlay`, adds the ways to the map. */
void ways_search(ways *self, const cmb_objects *objects, bool overlay);

static inline float *ways_to(const ways *self, size_t destination, size_t caution)
{
    return self->remaining + (destination * CAUTIONS + caution) * self->field.cells.count;
}

/* Writes both layers of camber.walkways/1, with each way widened by a Gaussian. Returns the share of all the
 * ways' length that is on the road outside the crosswalks. */
double ways_draw(ways *self, double spread, cmb_grid *map);

#endif
