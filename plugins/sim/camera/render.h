/* A level pinhole camera's picture of the blocks and the ground, which all wear a mottled grey. */
#ifndef RENDER_H
#define RENDER_H

#include "../common/blocks.h"

#include <camber/msg/sensors.h>
#include <camber/random.h>

enum { PATTERN_SIDE = 128 };

typedef struct {
    float pattern[PATTERN_SIDE][PATTERN_SIDE];
    const blocks *scene;
    double focal, elevation; /* px; m above the ground */
    double range;            /* m at which haze has taken all contrast */
    double noise;            /* grey levels */
} renderer;

void renderer_seed(renderer *self, cmb_random *random);

/* The image has its size and one channel. */
void render(const renderer *self, cmb_pose eye, cmb_random random, cmb_image *image);

#endif
