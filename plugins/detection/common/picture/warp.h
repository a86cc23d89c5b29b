/* How a small patch of one picture lies in another. */
#ifndef WARP_H
#define WARP_H

#include "plane.h"
#include "lanes.h"

#include <camber/geometry.h>

/* The steps in the source for one step of the patch to the right, and one down. */
typedef struct {
    cmb_point right, down;
} warp;

#define NO_WARP ((warp){{1, 0}, {0, 1}})

static inline warp warp_scaled(warp shape, double factor)
{
    return (warp){cmb_scale(shape.right, factor), cmb_scale(shape.down, factor)};
}

static inline double warp_scale(warp shape)
{
    return sqrt(fabs(cmb_cross(shape.right, shape.down)));
}

enum { SAMPLED = LANES + 2 }; /* the side of a patch, with a rim for its slopes */

/* Between values[at] and the next, for each lane. A pair is fetched as one double. */
CMB_KERNEL void mix_pairs(const float *values, const lane_integers *at, const lanes *share, lanes *mixed)
{
    typedef double pair __attribute__((aligned(sizeof(float)), may_alias));
    typedef double pairs __attribute__((vector_size(sizeof(lanes))));
#define PAIR(lane) (*(const pair *)(values + (*at)[lane]))
    lanes some = (lanes)(pairs){PAIR(0), PAIR(1), PAIR(4), PAIR(5)},
          others = (lanes)(pairs){PAIR(2), PAIR(3), PAIR(6), PAIR(7)};
#undef PAIR
    *mixed = EVENS(some, others) + *share * (ODDS(some, others) - EVENS(some, others));
}

/* Reads a patch about a place. False if it leaves the picture and its rim. */
CMB_KERNEL bool sample_square(const plane *source, cmb_point centre, warp shape, float *restrict values)
{
    const double half = (SAMPLED - 1) / 2.0;
    double wide = fabs(shape.right.x) + fabs(shape.down.x), high = fabs(shape.right.y) + fabs(shape.down.y);
    if (!plane_holds(source, centre.x, centre.y, half * (wide > high ? wide : high)))
        return false;
    cmb_point corner = cmb_sub(centre, cmb_scale(cmb_add(shape.right, shape.down), half));
    const float *restrict origin = plane_row(source, -RIM) - RIM;
    const int stride = (int)source->stride;
    const float left = (float)(corner.x + RIM), top = (float)(corner.y + RIM);
    for (int first = 0; first < SAMPLED * SAMPLED; first += LANES) {
        int start = first + LANES > SAMPLED * SAMPLED ? SAMPLED * SAMPLED - LANES : first;
        lanes index = (lanes){0, 1, 2, 3, 4, 5, 6, 7} + (float)start;
        lanes row = __builtin_convertvector(WHOLE((index + 0.5f) * (1.0f / SAMPLED)), lanes),
              column = index - row * (float)SAMPLED;
        lanes x = left + column * (float)shape.right.x + row * (float)shape.down.x;
        lanes y = top + column * (float)shape.right.y + row * (float)shape.down.y;
        lane_integers at = WHOLE(y) * stride + WHOLE(x);
        x -= __builtin_convertvector(WHOLE(x), lanes);
        y -= __builtin_convertvector(WHOLE(y), lanes);
        lanes upper, lower;
        mix_pairs(origin, &at, &x, &upper);
        mix_pairs(origin + stride, &at, &x, &lower);
        LANES_AT(values + start) = upper + y * (lower - upper);
    }
    return true;
}

#endif
