/* What the direct detectors have said of each cell so far: section 3.5 of the thesis. */
#ifndef FUSION_ROAD_DIRECT_H
#define FUSION_ROAD_DIRECT_H

#include <camber/grid.h>
#include <camber/msg/road.h>
#include <camber/sight.h>

/* The highest visibility, and running means. Reliability is weighted by visibility, and confidence by both.
 */
enum { VISIBILITY, RELIABILITY, CONFIDENCE, RELIABILITY_WEIGHT, CONFIDENCE_WEIGHT, DIRECT_LAYERS };

/* Without `use_reliability`, every visible cell is taken as rightly judged. */
void direct_add(cmb_grid *direct, const cmb_road_view *view, const cmb_sight *sight, bool use_reliability);

/* How far the view reaches from its sensor. */
double direct_range(const cmb_road_view *view);

#endif
