/* The road model of Fernández, Fernández-Llorca and Sotelo 2017, section 3.3.5. Seen from above, the rays
 * from a vanishing point are the lines y = offset · (1 + spread · x) + slope · x. */
#ifndef RAYS_H
#define RAYS_H

#include <camber/cue.h>

typedef struct {
    double slope, spread;
} pencil;

/* One value a ray; a ray's offset is that of the column of the same number. */
typedef float profile[CMB_CUE_COLUMNS];

/* The ray through a point, as a column with a fraction. */
static inline double ray_through(pencil rays, cmb_point point)
{
    double offset = (point.y - rays.slope * point.x) / (1 + rays.spread * point.x);
    return (CMB_CUE_COLUMNS - 1) / 2.0 - offset / CMB_CUE_WIDTH;
}

/* The pencil along whose rays the edges line up best. */
pencil find_pencil(const float *edges);

/* The mean along each ray of the cells that are seen; 0 for a missing layer. */
void ray_profile(pencil rays, const float *layer, const float *seen, profile means);

typedef struct {
    int left, right, lanes; /* the edges' rays */
    double confidence;
} road_limits;

/* Picks the edges from the rays' strengths as limits, 0 to 1, within the first `blocked` ray on each side.
 * `lanes` is the map's count, or 0. */
road_limits choose_limits(const profile limit, const profile blocked, int lanes, double lane_width);

#endif
