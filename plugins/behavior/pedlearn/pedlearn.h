/* People's futures from their tracks. */
#ifndef PEDLEARN_PEDLEARN_H
#define PEDLEARN_PEDLEARN_H

#include "flows.h"
#include "person.h"

/* A person in the present frame. */
typedef struct {
    const cmb_object *object;
    person *known;
    person_state simulated;
    forecast forecast;
    cmb_point future[STEPS]; /* a stride apart, from one stride ahead */
} walker;

typedef struct {
    cmb_neighbours places;
    cmb_walker *bodies;
    int64_t *ids;
} snapshot;

/* Start it zeroed but for the switches. */
typedef struct {
    bool avoidance, adaptation, flows, learning;

    roster people;
    site site;
    flows clusters;
    blend blends[2][STEPS]; /* of those who stand, and who walk */
    walker *walkers;        /* the frame's pedestrians, in its order */
    size_t count;
    snapshot seen, imagined;
    bool has_begun;
} pedlearn;

void pedlearn_step(pedlearn *self, const cmb_objects *objects);
void pedlearn_free(pedlearn *self);

#endif
