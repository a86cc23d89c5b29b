/* How much to trust each cue to where a person will be, learned on line from how earlier predictions came
 * out. */
#ifndef PEDLEARN_BLEND_H
#define PEDLEARN_BLEND_H

#include "motion.h"

/* The first is a way from the person's place; the others are corrections to it. */
enum {
    OWN_WAY,      /* the motion model's, with nobody near */
    AVOIDANCE,    /* what the others change in that */
    LATEST,       /* towards the velocity that the tracker reports */
    HABIT,        /* towards the mean velocity of the last seconds */
    COMPANIONS,   /* towards the velocity of those who walk along */
    FLOW_BEND,    /* what earlier walkers did from here */
    FLOW_HEADING, /* towards their velocity */
    CUES
};

/* In metres, x along the person's heading and y to its left. */
typedef struct {
    cmb_point of[CUES];
} cues;

typedef struct {
    double products[CUES][CUES], targets[CUES];
    double change[CUES]; /* of the weights from the usual ones */
} regression;

/* For one step ahead. Start it zeroed. */
typedef struct {
    regression along, across;
    double cases; /* since the weights were last solved for */
} blend;

cmb_point blend_apply(const blend *self, const cues *given);

/* Adds a case. It takes effect at blend_solve, where `ahead` is the step's time in seconds. */
void blend_learn(blend *self, const cues *given, cmb_point outcome, double ahead);
void blend_solve(blend *self, double ahead);

#endif
