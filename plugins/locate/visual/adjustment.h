/* Local bundle adjustment (Mouragnon et al. 2006), with the points eliminated by Schur's complement. */
#ifndef ADJUSTMENT_H
#define ADJUSTMENT_H

#include "landmarks.h"

enum { MOST_KEY_FRAMES = 12 };

/* One step for the poses of all key frames but the first, then for the landmarks that the last one sees. */
void adjust_bundle(frame *keys, size_t key_count, landmark *landmarks, size_t count, double noise);

#endif
