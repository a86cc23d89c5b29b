#ifndef PICTURE_MEDIAN_H
#define PICTURE_MEDIAN_H

#include <stddef.h>

/* The value that a share of the others lie below, by Hoare's selection. It reorders them; there must be one.
 */
double quantile_of(double *values, size_t count, double share);

static inline double median_of(double *values, size_t count)
{
    return quantile_of(values, count, 0.5);
}

#endif
