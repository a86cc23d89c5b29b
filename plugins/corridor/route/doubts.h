/* How much speaks against driving on each cell around the vehicle: 0 on road, 1 off it, and a little where
 * nothing is known. A detector mistakes shadows and puddles for no road. Such a patch is narrower than any
 * verge, so ground that looks like no road counts less where no wide disc fits in (a morphological opening).
 */
#ifndef CORRIDOR_ROUTE_DOUBTS_H
#define CORRIDOR_ROUTE_DOUBTS_H

#include <camber/grid.h>

typedef struct {
    cmb_window window;
    uint8_t *distances;
} doubts;

void doubts_rate(doubts *self, const cmb_grid *road, cmb_point centre, double range);
void doubts_free(doubts *self);

#endif
