/* A line of straight pieces that is addressed by the distance along it. */
#ifndef CAMBER_CURVE_H
#define CAMBER_CURVE_H

#include <camber/geometry.h>

CMB_BEGIN_DECLS

typedef struct {
    cmb_point *points;
    double *along; /* m, from the first point to each */
    size_t count;  /* set it to 0 to start anew in the same memory */
} cmb_curve;

typedef struct {
    double along;    /* m; it runs on beyond the ends */
    double lateral;  /* m, left positive */
    double distance; /* m, to the nearest point between the ends */
} cmb_curve_place;

/* A repeated point is left out. */
void cmb_curve_add(cmb_curve *curve, cmb_point point);
void cmb_curve_free(cmb_curve *curve);

/* Keeps only the points without which it would stray by more than `tolerance` (Douglas and Peucker 1973). */
void cmb_curve_simplify(cmb_curve *curve, double tolerance);

static inline double cmb_curve_length(const cmb_curve *curve)
{
    return curve->count ? curve->along[curve->count - 1] : 0;
}

/* The rest need two points. Beyond its ends a curve runs straight on. */
cmb_point cmb_curve_point(const cmb_curve *curve, double along);

/* The heading is that of a chord of 2 m, so that it has no steps. */
cmb_pose cmb_curve_pose(const cmb_curve *curve, double along);

/* The nearest place on the pieces between two distances, which may be infinite. */
cmb_curve_place cmb_curve_locate(const cmb_curve *curve, cmb_point point, double from, double to);

CMB_END_DECLS

#endif
