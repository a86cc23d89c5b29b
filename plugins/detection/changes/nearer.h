/* Asks of each patch of a key frame whether a surface in front of the model explains its neighbours better.
 */
#ifndef NEARER_H
#define NEARER_H

#include "key_frame.h"

#include <camber/host.h>

/* Start it zeroed. */
typedef struct {
    cmb_vector *places; /* the result, in the model's frame */
    size_t count;
    float *found; /* a nearness for each patch, or 0 */
} nearer_surfaces;

void find_nearer_surfaces(nearer_surfaces *self, const neighbourhood *views, const change_settings *settings,
                          const cmb_host *host);

#endif
