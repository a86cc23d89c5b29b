/* What the camera stages tell each other. */
#ifndef CAMBER_MSG_VISION_H
#define CAMBER_MSG_VISION_H

#include <camber/msg/sensors.h>

typedef struct {
    cmb_raster raster;
} cmb_disparity;

CMB_TYPE(cmb_disparity, "camber.disparity/1",
         "How far left each pixel of the left image lies in the right one.",
         CMB_NESTED(cmb_disparity, raster, cmb_raster, "px; 0 where unknown; empty with no right image"));

typedef struct {
    cmb_camera camera;
    uint32_t width, height;
    double ahead[3], left[3], up[3], elevation;
    cmb_pose foot;
} cmb_ground;

CMB_TYPE(cmb_ground, "camber.ground/1", "The road's plane, as a frame whose origin lies under the camera.",
         CMB_NESTED(cmb_ground, camera, cmb_camera, ""), CMB_FIELD(cmb_ground, width, "px", "of the image"),
         CMB_FIELD(cmb_ground, height, "px", "likewise"),
         CMB_FIXED(cmb_ground, ahead, "", "its x axis in the camera's frame"),
         CMB_FIXED(cmb_ground, left, "", "its y axis"), CMB_FIXED(cmb_ground, up, "", "its normal"),
         CMB_FIELD(cmb_ground, elevation, "m", "of the camera above it"),
         CMB_NESTED(cmb_ground, foot, cmb_pose, "its origin in the vehicle's frame"));

typedef struct {
    bool present;
    cmb_raster *layers;
    size_t count;
} cmb_cue;

CMB_TYPE(cmb_cue, "camber.cue/1", "Named features of the ground ahead, seen from above.",
         CMB_FIELD(cmb_cue, present, "", "false when this frame lacks what the cue needs"),
         CMB_ARRAY_OF(cmb_cue, layers, count, cmb_raster, "each has the cells of <camber/cue.h>"));

typedef struct {
    cmb_point vanishing_point;
    double left, right, heading, confidence;
    int32_t lanes;
} cmb_road_shape;

CMB_TYPE(cmb_road_shape, "camber.road_shape/1", "The road ahead as two straight edges.",
         CMB_NESTED(cmb_road_shape, vanishing_point, cmb_point, "px"),
         CMB_FIELD(cmb_road_shape, left, "m", "the left edge's y beside the camera"),
         CMB_FIELD(cmb_road_shape, right, "m", "likewise"),
         CMB_FIELD(cmb_road_shape, heading, "rad", "from the vehicle's"),
         CMB_FIELD(cmb_road_shape, confidence, "", "0 to 1"),
         CMB_FIELD(cmb_road_shape, lanes, "", "between the edges"));

typedef struct {
    cmb_cue cue;
    int32_t lanes;
} cmb_map_prior;

CMB_TYPE(cmb_map_prior, "camber.map_prior/1", "What a map expects of the ground ahead.",
         CMB_NESTED(cmb_map_prior, cue, cmb_cue, "one layer, the probability of road; absent off the map"),
         CMB_FIELD(cmb_map_prior, lanes, "", "of the ego's road, in both directions; 0 if unknown"));

typedef struct {
    cmb_raster raster;
} cmb_road_image;

CMB_TYPE(cmb_road_image, "camber.road_image/1", "The confidence of road, as the camera sees it.",
         CMB_NESTED(cmb_road_image, raster, cmb_raster, "0 to 1; it spans the image, at any scale"));

typedef struct {
    cmb_raster road, disparity;
} cmb_true_image;

CMB_TRUTH_TYPE(cmb_true_image, "camber.true_image/1", "The labels of the left image; either may be empty.",
               CMB_NESTED(cmb_true_image, road, cmb_raster, "1 for road, 0 for none, -1 where unlabelled"),
               CMB_NESTED(cmb_true_image, disparity, cmb_raster, "px; 0 where unknown"));

#endif
