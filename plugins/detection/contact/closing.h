/* The inverse of the time to contact, from the growth of lengths in the image. */
#ifndef CLOSING_H
#define CLOSING_H

#include "points.h"

/* 1/s, of a point's thing about it; negative if it recedes, and NAN with too few neighbours. */
double closing_about(const scene_points *points, const scene_point *it);

#endif
