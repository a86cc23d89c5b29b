/* What a learned controller may look at. A model picks by the names of its inputs. */
#ifndef CONTROL_ANFIS_FEATURES_H
#define CONTROL_ANFIS_FEATURES_H

#include <camber/guidance.h>

enum { LATERAL, HEADING, SPEED, CURVATURE, NEAR, FAR, DISTANT, CORNERING, OFFSET, AIM, BEND, FEATURE_COUNT };
#define FEATURE_NAMES "lateral|heading|speed|curvature|near|far|distant|cornering|offset|aim|bend"

/* The distance that a driver attends to. In metres at this distance, errors and steering are of one size at
 * every speed, which is what least squares needs. */
double anfis_reach(double speed);

/* The guidance must have a place on the path. */
void anfis_features(const cmb_guidance *guidance, const cmb_path *path, double features[FEATURE_COUNT]);

#endif
