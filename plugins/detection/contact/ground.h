/* The road is always about to reach the image's plane, and is never hit: its points are left out. */
#ifndef CONTACT_GROUND_H
#define CONTACT_GROUND_H

#include "points.h"

/* By its height, where two cameras see a point; else by its flowing as the road does. */
void mark_ground(scene_points *points, double clearance);

#endif
