#include "sweep.h"

#include <camber/memory.h>
#include <math.h>

/* atan2 in turns, within 0.001 of one. It has no branch, so that loops over it vectorise. */
static inline float bearing_in_turns(float x, float y)
{
    const float bulge = 0.0435F, tiny = 1e-9F; /* of Rajan, Wang, Inkol and Joyal (2006): 0.273 rad */
    float along = fabsf(x), across = fabsf(y);
    float ratio = (along < across ? along : across) / ((along < across ? across : along) + tiny);
    float turns = ratio * (0.125F + bulge * (1 - ratio));
    turns = along < across ? 0.25F - turns : turns;
    return copysignf(x < 0 ? 0.5F - turns : turns, y);
}

void time_points(cmb_point_cloud *cloud, double start, double end)
{
    size_t count = cloud->delay_count = cmb_point_count(cloud);
    float *restrict delays = CMB_RESERVE(cloud->delays, count);
    const float *restrict values = cloud->values;
    float forward = (float)(start + end) / 2, period = (float)(end - start);
    for (size_t i = 0; i < count; i++)
        delays[i] = forward -
                    period * bearing_in_turns(values[CMB_POINT_VALUES * i], values[CMB_POINT_VALUES * i + 1]);
}
