/* The paint on a road: the lanes' edges, worn in places, and what road works left behind. */
#ifndef SIM_MARKINGS_PAINT_H
#define SIM_MARKINGS_PAINT_H

#include <camber/curve.h>
#include <camber/msg/lanes.h>

typedef struct {
    double wear, old_markings; /* shares of the road */
} paint_settings;

/* A stretch of one kind and one contrast. */
typedef struct {
    cmb_curve line;
    cmb_bounds bounds;
    int32_t kind;
    double contrast; /* 0 to 1 */
} stripe;

typedef struct {
    stripe *stripes;
    size_t count;
} paintwork;

void paint_road(paintwork *self, const cmb_lanes *lanes, paint_settings settings, uint64_t seed);
void paintwork_free(paintwork *self);

#endif
