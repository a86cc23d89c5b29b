/* The order of the classifier's features. To change it, or what one means, is to make a new model format. */
#ifndef PLANES_H
#define PLANES_H

#include <camber/road_classifier.h>

enum { ROWS = CMB_CUE_ROWS, COLUMNS = CMB_CUE_COLUMNS, CELLS = CMB_CUE_CELLS, HALF = COLUMNS / 2 };

/* The first stage has the cell's place, and then these views of each layer. */
enum { SEEN, RANGE, COLUMN, SIDEWAYS, PLACE_PLANES };
enum { PLAIN, NEARBY, AROUND, AGAINST_AHEAD, LAYER_PLANES };

/* The second adds these for each map, and then each layer against the road beside the cell. */
enum { OFF_ROAD, ON_ROAD, BOUNDARY, MARKING, MAPS };
enum { DIRECTIONS = 8, THRESHOLDS = 2 };
enum {
    MAP_PLAIN = DIRECTIONS * THRESHOLDS,
    MAP_NEARBY,
    MAP_AROUND,
    FROM_EGO,
    FROM_MIDDLE,
    PEAK_FROM_MIDDLE,
    MAP_PLANES
};

/* For a value that an int can hold. */
static inline uint8_t to_byte(float value)
{
    int step = (int)(value + 0.5f);
    step = step > 0 ? step : 0;
    return (uint8_t)(step < 255 ? step : 255);
}

static inline void store_plane(uint8_t *restrict plane, const float *restrict values, float zero, float scale)
{
    for (int cell = 0; cell < CELLS; cell++)
        plane[cell] = to_byte((values[cell] - zero) * scale);
}

static inline uint8_t *layer_planes(uint8_t *features, size_t layer)
{
    return features + (PLACE_PLANES + layer * LAYER_PLANES) * CELLS;
}

#endif
