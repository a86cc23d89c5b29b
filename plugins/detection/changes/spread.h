/* The mean and covariance of places. */
#ifndef SPREAD_H
#define SPREAD_H

#include <camber/msg/features.h>
#include <camber/space.h>

/* Start it zeroed. */
typedef struct {
    double count;
    cmb_vector mean;
    cmb_vector squares[3]; /* summed about the mean */
} spread;

/* After Chan, Golub and LeVeque (1979), which keeps its digits far from the origin. */
static inline void spread_join(spread *self, const spread *more)
{
    cmb_vector apart = cmb_plus(more->mean, -1, self->mean);
    const double share = more->count / (self->count + more->count), parts[] = {apart.x, apart.y, apart.z};
    for (int i = 0; i < 3; i++)
        self->squares[i] =
            cmb_plus(cmb_plus(self->squares[i], 1, more->squares[i]), self->count * share * parts[i], apart);
    self->mean = cmb_plus(self->mean, share, apart);
    self->count += more->count;
}

static inline void spread_add(spread *self, cmb_vector place)
{
    spread_join(self, &(spread){1, .mean = place});
}

static inline cmb_change change_of(const spread *self, uint32_t views)
{
    cmb_change change = {{self->mean.x, self->mean.y, self->mean.z}, .views = views};
    for (size_t i = 0; i < 3; i++) {
        change.covariance[3 * i] = self->squares[i].x / self->count;
        change.covariance[3 * i + 1] = self->squares[i].y / self->count;
        change.covariance[3 * i + 2] = self->squares[i].z / self->count;
    }
    return change;
}

#endif
