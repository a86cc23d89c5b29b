/* What a stage wants the report to show of its work: a search tree, a swept body, a fitted box. */
#ifndef CAMBER_MSG_SKETCH_H
#define CAMBER_MSG_SKETCH_H

#include <camber/msg/geometry.h>

enum { CMB_DOTS, CMB_LINE, CMB_SEGMENTS, CMB_OUTLINE, CMB_AREA };

typedef struct {
    int32_t style;
    uint32_t colour, first, count;
    float opacity;
} cmb_stroke;

CMB_TYPE(cmb_stroke, "camber.stroke/1", "One shape of a sketch.",
         CMB_ENUM(cmb_stroke, style, "dots|line|segments|outline|area", "segments joins points in pairs"),
         CMB_FIELD(cmb_stroke, colour, "", "0xRRGGBB"),
         CMB_FIELD(cmb_stroke, first, "", "its first point, from 0"),
         CMB_FIELD(cmb_stroke, count, "", "its number of points"),
         CMB_FIELD(cmb_stroke, opacity, "", "0 to 1"));

typedef struct {
    cmb_stroke *strokes;
    size_t stroke_count;
    cmb_point *points;
    size_t point_count;
    bool on_vehicle;
} cmb_sketch;

CMB_TYPE(cmb_sketch, "camber.sketch/1", "A drawing for the bird's-eye view.",
         CMB_ARRAY_OF(cmb_sketch, strokes, stroke_count, cmb_stroke, ""),
         CMB_ARRAY_OF(cmb_sketch, points, point_count, cmb_point, ""),
         CMB_FIELD(cmb_sketch, on_vehicle, "", "the points are in the vehicle's frame, not the world's"));

#endif
