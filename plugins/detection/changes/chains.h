/* Regions matched from key frame to key frame, and their place in space: sections III-D and III-E. */
#ifndef CHAINS_H
#define CHAINS_H

#include "regions.h"

enum { SIGMA_POINTS = 4, LONGEST_CHAIN = 12 };

typedef struct {
    cmb_sightline lines[LONGEST_CHAIN]; /* through its regions' means */
    cmb_vector sigma_rays[LONGEST_CHAIN][SIGMA_POINTS];
    size_t count;
    float histogram[HISTOGRAM_BINS]; /* of the last region */
    uint32_t last_view;
} chain;

/* Start it zeroed. */
typedef struct {
    chain *open;
    size_t count;
    cmb_changes closed;
} chains;

/* The key frames come in order. */
void chains_add(chains *self, const regions *found, const key_frame *own, const change_settings *settings);
void chains_give_changes(const chains *self, const change_settings *settings, cmb_changes *changes);
void chains_free(chains *self);

#endif
