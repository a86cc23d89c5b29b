/* Gathers nearer surfaces on a grid of the ground. A change is where several key frames put them. */
#ifndef VOTES_H
#define VOTES_H

#include "key_frame.h"
#include "spread.h"

/* A cube of the model, or with no z a cell of the ground. */
typedef struct {
    int64_t x, y, z;
} cube;

typedef struct {
    cube cell;
    spread places;
    uint32_t views, last_view;
} tally;

/* Start it zeroed. */
typedef struct {
    cube *cubes; /* in order */
    size_t cube_count;
    tally *tallies; /* likewise */
    size_t count;
    size_t *parents;
    tally *sums;
} votes;

void votes_take_model(votes *self, const cmb_point_cloud *model);

/* Counts a place unless the model has something near it, or it lies too low or too high. */
void votes_add(votes *self, cmb_vector place, uint32_t view, const change_settings *settings);
void votes_give_changes(votes *self, const change_settings *settings, cmb_changes *changes);
void votes_free(votes *self);

#endif
