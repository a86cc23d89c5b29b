/* The regions of a key frame that disagree with its neighbours through the model: sections III-B to III-D. */
#ifndef REGIONS_H
#define REGIONS_H

#include "key_frame.h"
#include "spread.h"

#include <camber/host.h>

enum { HUES = 12, SATURATIONS = 4, HISTOGRAM_BINS = HUES * SATURATIONS };

typedef struct {
    spread pixels; /* with z = 0 */
    size_t contour;
    float histogram[HISTOGRAM_BINS];
} region;

/* Start it zeroed. */
typedef struct {
    region *items;
    size_t count;
    float *differences; /* a picture for each neighbour */
    uint8_t *marks;
    size_t *open;
} regions;

void find_regions(regions *self, const neighbourhood *views, const change_settings *settings,
                  const cmb_host *host);
void regions_free(regions *self);

#endif
