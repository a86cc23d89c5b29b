/* Drawing into a cmb_sketch, which the report shows as a layer. */
#ifndef CAMBER_SKETCH_H
#define CAMBER_SKETCH_H

#include <camber/msg/sketch.h>

CMB_BEGIN_DECLS

/* Empties the sketch and keeps its memory. */
void cmb_sketch_clear(cmb_sketch *sketch);
void cmb_sketch_free(cmb_sketch *sketch);

/* Starts a stroke, to which cmb_sketch_point adds. */
void cmb_sketch_begin(cmb_sketch *sketch, int32_t style, uint32_t colour, double opacity);
void cmb_sketch_point(cmb_sketch *sketch, cmb_point point);

/* A whole stroke at once. */
void cmb_sketch_shape(cmb_sketch *sketch, int32_t style, uint32_t colour, double opacity,
                      const cmb_point *points, size_t count);

CMB_END_DECLS

#endif
