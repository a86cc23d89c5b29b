/* What the camera stages tell each other. */
#ifndef CAMBER_MSG_VISION_H
#define CAMBER_MSG_VISION_H

#include <camber/msg/sensors.h>

typedef struct {
    cmb_raster raster;
} cmb_disparity;

CMB_TYPE(cmb_disparity, "camber.disparity/1",
         "How far left each pixel of the left image lies in the right one.",
         CMB_NESTED(cmb_disparity, raster, cmb_raster, "px; 0 where unknown"));

typedef struct {
    double normal[3], height;
} cmb_ground;

CMB_TYPE(cmb_ground, "camber.ground/1", "The road's plane, in the camera's frame.",
         CMB_FIXED(cmb_ground, normal, "", "of unit length, pointing up"),
         CMB_FIELD(cmb_ground, height, "m", "of the camera above it"));

enum { CMB_IN_IMAGE, CMB_FROM_ABOVE };

typedef struct {
    int32_t view;
    cmb_raster *layers;
    size_t count;
} cmb_cue;

CMB_TYPE(cmb_cue, "camber.cue/1", "Named features of one frame, for a road classifier.",
         CMB_ENUM(cmb_cue, view, "image|above", "what each layer spans, at any scale"),
         CMB_ARRAY_OF(cmb_cue, layers, count, cmb_raster, ""));

typedef struct {
    cmb_point vanishing_point;
    double left, right, heading, confidence;
} cmb_road_shape;

CMB_TYPE(cmb_road_shape, "camber.road_shape/1", "The road ahead as two straight edges.",
         CMB_NESTED(cmb_road_shape, vanishing_point, cmb_point, "px"),
         CMB_FIELD(cmb_road_shape, left, "m", "the left edge's y in the vehicle's frame"),
         CMB_FIELD(cmb_road_shape, right, "m", "likewise"),
         CMB_FIELD(cmb_road_shape, heading, "rad", "in the vehicle's frame"),
         CMB_FIELD(cmb_road_shape, confidence, "", "0 to 1"));

typedef struct {
    cmb_raster raster;
} cmb_road_image;

CMB_TYPE(cmb_road_image, "camber.road_image/1", "The confidence of road, as the camera sees it.",
         CMB_NESTED(cmb_road_image, raster, cmb_raster, "0 to 1; it spans the image, at any scale"));

#endif
