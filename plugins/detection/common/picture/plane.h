/* Grey pictures of floats. A rim repeats the outermost pixels, so that filters need no special cases. */
#ifndef PLANE_H
#define PLANE_H

#include <camber/msg/sensors.h>

enum { RIM = 12 }; /* px */

/* Start it zeroed. */
typedef struct {
    int width, height;
    ptrdiff_t stride;
    float *values; /* the first pixel */
    float *memory;
} plane;

static inline float *plane_row(const plane *self, int y)
{
    return self->values + y * self->stride;
}

/* Between the pixels; the place lies on the picture or its rim. */
static inline float plane_at(const plane *self, float x, float y)
{
    int column = (int)(x + RIM) - RIM, row = (int)(y + RIM) - RIM;
    float right = x - (float)column, down = y - (float)row;
    const float *above = plane_row(self, row) + column, *below = above + self->stride;
    float upper = above[0] + right * (above[1] - above[0]), lower = below[0] + right * (below[1] - below[0]);
    return upper + down * (lower - upper);
}

/* Whether all within a reach of the place can be read. */
static inline bool plane_holds(const plane *self, double x, double y, double reach)
{
    double spare = RIM - 1 - reach;
    return x > -spare && y > -spare && x < self->width - 1 + spare && y < self->height - 1 + spare;
}

/* Its values are then unset. After setting the picture, fill the rim. */
void plane_resize(plane *self, int width, int height);
void plane_fill_rim(plane *self);
void plane_free(plane *self);

/* These size and fill `self`, which is not their source. Greys run from 0 to 255. */
void plane_of_image(plane *self, const cmb_image *image);
void plane_blur(plane *self, const plane *source, double variance);
void plane_of_even_pixels(plane *self, const plane *source);

/* Whether the message holds all the pixels that it claims, in grey or RGB. */
bool is_whole_image(const cmb_image *image);

#endif
