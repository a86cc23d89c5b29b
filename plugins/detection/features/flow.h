/* Lucas and Kanade's alignment (1981) in its inverse form, blind to brightness and contrast. */
#ifndef FLOW_H
#define FLOW_H

#include "keypoints.h"
#include "../common/picture/warp.h"

/* Moves `found`, a guess in the target, to where the source's patch about `place` shows. It starts
 * `levels` - 1 levels up the pyramid, and reaches about three pixels of that level. Returns the patches'
 * correlation, or 0 if it fails. */
float align_patch(const pyramid *source, cmb_point place, warp shape, const pyramid *target, int levels,
                  cmb_point *found);

#endif
