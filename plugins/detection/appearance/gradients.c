#include "gradients.h"

#include <camber/geometry.h>

#define FAINT_CONTRAST 4.0 /* summed grey levels of a cell: a cell below this is noise, and stays faint */

typedef float thumbnail[THUMB_HEIGHT][THUMB_WIDTH];
typedef float histograms[CELL_ROWS][CELL_COLUMNS][DIRECTIONS];

static float mean_grey(const cmb_image *image, size_t column, size_t row)
{
    size_t left = column * image->width / THUMB_WIDTH, right = (column + 1) * image->width / THUMB_WIDTH;
    size_t top = row * image->height / THUMB_HEIGHT, bottom = (row + 1) * image->height / THUMB_HEIGHT;
    right += right == left, bottom += bottom == top;
    double sum = 0;
    for (size_t y = top; y < bottom; y++)
        for (size_t i = left * image->channels; i < right * image->channels; i++)
            sum += image->pixels[y * image->width * image->channels + i];
    return (float)(sum / (double)((right - left) * (bottom - top) * image->channels));
}

/* Shares a gradient among the four cells and the two directions around it. */
static void vote(histograms cells, int x, int y, double dx, double dy)
{
    const double place[3] = {(y + 0.5) / CELL_SIDE - 0.5, (x + 0.5) / CELL_SIDE - 0.5,
                             (atan2(dy, dx) / CMB_PI + 1) * DIRECTIONS};
    const double strength = sqrt(dx * dx + dy * dy);
    for (int corner = 0; corner < 8; corner++) {
        int at[3];
        double weight = strength;
        for (int axis = 0; axis < 3; axis++) {
            at[axis] = (int)floor(place[axis]) + (corner >> axis & 1);
            weight *= 1 - fabs(place[axis] - at[axis]);
        }
        if (at[0] >= 0 && at[0] < CELL_ROWS && at[1] >= 0 && at[1] < CELL_COLUMNS)
            cells[at[0]][at[1]][at[2] % DIRECTIONS] += (float)weight;
    }
}

void describe_gradients(const cmb_image *image, float values[GRADIENT_VALUES])
{
    thumbnail grey;
    for (size_t y = 0; y < THUMB_HEIGHT; y++)
        for (size_t x = 0; x < THUMB_WIDTH; x++)
            grey[y][x] = mean_grey(image, x, y);
    histograms cells = {0};
    for (int y = 0; y < THUMB_HEIGHT; y++)
        for (int x = 0; x < THUMB_WIDTH; x++)
            vote(cells, x, y, grey[y][x + (x + 1 < THUMB_WIDTH)] - grey[y][x - (x > 0)],
                 grey[y + (y + 1 < THUMB_HEIGHT)][x] - grey[y - (y > 0)][x]);
    /* Snow and shade change a cell's contrast far more than its directions. */
    for (int cell = 0; cell < CELL_ROWS * CELL_COLUMNS; cell++) {
        const float *own = cells[cell / CELL_COLUMNS][cell % CELL_COLUMNS];
        double squares = cmb_square(FAINT_CONTRAST);
        for (int i = 0; i < DIRECTIONS; i++)
            squares += cmb_square(own[i]);
        for (int i = 0; i < DIRECTIONS; i++)
            values[cell * DIRECTIONS + i] = (float)(own[i] / sqrt(squares));
    }
}
