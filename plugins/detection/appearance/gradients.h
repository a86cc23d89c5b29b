#ifndef GRADIENTS_H
#define GRADIENTS_H

#include <camber/msg/sensors.h>

enum { THUMB_WIDTH = 64, THUMB_HEIGHT = 32, CELL_SIDE = 4, DIRECTIONS = 9 };
enum { CELL_COLUMNS = THUMB_WIDTH / CELL_SIDE, CELL_ROWS = THUMB_HEIGHT / CELL_SIDE };
enum { GRADIENT_VALUES = CELL_COLUMNS * CELL_ROWS * DIRECTIONS };

/* Histograms of oriented gradients (Dalal and Triggs 2005) of a thumbnail. All 0 for a picture of one shade.
 */
void describe_gradients(const cmb_image *image, float values[GRADIENT_VALUES]);

#endif
