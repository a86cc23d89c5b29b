/* Whether a pair is what matching assumes, by a few short stretches of rows sought to both sides. */
#ifndef SIDES_H
#define SIDES_H

#include <camber/msg/sensors.h>

typedef enum { SIDES_RIGHT, SIDES_SWAPPED, SIDES_SAME } sides;

/* The images are of one size. A pair with too little texture to tell passes. Free the scratch. */
sides judge_sides(const cmb_image *left, const cmb_image *right, int disparities, int16_t **scratch);

#endif
