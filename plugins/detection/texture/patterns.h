/* Each pixel's gradient (Dalal and Triggs 2005) and local binary pattern (Ojala, Pietikäinen and Mäenpää
 * 2002). */
#ifndef PATTERNS_H
#define PATTERNS_H

#include <stdbool.h>
#include <stdint.h>

enum { ORIENTATIONS = 8, PATTERNS = 9 };

typedef struct {
    uint8_t *magnitude;
    uint8_t *orientation; /* of the gradient, in eighths of half a turn from the image's x towards its y */
    uint8_t *pattern;     /* how many of the eight neighbours are clearly brighter */
} pixel_row;

/* From three rows of RGB. `grey` is scratch for 3 × (width + 2) bytes. */
void describe_row(const uint8_t *const rgb[3], int width, uint8_t *grey, pixel_row result);

#endif
