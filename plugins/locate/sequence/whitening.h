/* Tunnels, cuttings and open plains each make many frames alike. Damping the few directions in which the
 * reference varies most leaves what tells one place from the next (Jégou and Chum 2012). */
#ifndef WHITENING_H
#define WHITENING_H

#include <stddef.h>

enum { DAMPED_DIRECTIONS = 16 };

typedef struct {
    size_t size;
    float *directions;                /* free them */
    float removed[DAMPED_DIRECTIONS]; /* the share of each that is taken out */
} whitening;

whitening whitening_of(const float *centred_frames, size_t count, size_t size);

/* Leaves the features at length 1, or 0. */
void whiten(const whitening *self, float *features);

#endif
