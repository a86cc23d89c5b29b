#ifndef CLASSIFY_H
#define CLASSIFY_H

#include "shape.h"

/* The box of the kind of road user that the shape fits best, in the vehicle's frame. False if it fits none.
 */
bool classify(cmb_detection *box, const shape *seen, const terrain *scene);

#endif
