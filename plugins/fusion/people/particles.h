/* One person's box through time. The box's centre and velocity are a particle filter whose particles avoid
 * the neighbours; its size is smoothed beside it. Each particle is the mean of a Gaussian that they all
 * share, so that few suffice (Kotecha and Djurić 2003). Noise is in heights of the box, so that it serves
 * near and far. */
#ifndef PEOPLE_PARTICLES_H
#define PEOPLE_PARTICLES_H

#include <camber/crowd.h>
#include <camber/msg/people.h>
#include <camber/random.h>

enum { PARTICLES = 32 };

#define PERSON_HEIGHT 1.7  /* m, by which pixels become metres */
#define PERSON_RADIUS 0.25 /* m */

typedef struct {
    cmb_point centre, velocity; /* px and px/s */
} particle;

typedef struct {
    double place, both, velocity;
} spread; /* a covariance along one axis of the picture */

typedef struct {
    particle particles[PARTICLES], mean;
    double weights[PARTICLES];
    spread across, down;
    double width, height, size_variance; /* px, and as a share of the size, squared */
    cmb_random random;
} box_filter;

void filter_start(box_filter *self, const cmb_image_box *box, cmb_random random);

/* The others are on the ground, in metres from this person: x to the picture's right, y away from it. */
void filter_predict(box_filter *self, const cmb_walker *others, size_t count, double seconds);

/* Moves all particles by so many pixels, as a turn of the camera does. */
void filter_shift(box_filter *self, cmb_point shift);

/* The squared Mahalanobis distance of a box's centre and height; and the log of the volume that a distance of
 * 1 spans. */
double filter_distance(const box_filter *self, const cmb_image_box *box, double *log_volume);
void filter_correct(box_filter *self, const cmb_image_box *box);

cmb_image_box filter_box(const box_filter *self);

static inline cmb_point box_centre(const cmb_image_box *box)
{
    return cmb_xy(box->left + box->width / 2, box->top + box->height / 2);
}

#endif
