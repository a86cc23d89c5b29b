/* What is made of cameras over time: tracked points, times to contact, and changes in a model. */
#ifndef CAMBER_MSG_FEATURES_H
#define CAMBER_MSG_FEATURES_H

#include <camber/msg/sensors.h>

typedef struct {
    uint32_t width, height;
    double focal_x, focal_y, centre_x, centre_y, mirror;
    double to_vehicle[12];
} cmb_lens;

CMB_TYPE(cmb_lens, "camber.lens/1", "A camera of a rig, in the unified model: x right, y down, z ahead.",
         CMB_FIELD(cmb_lens, width, "px", "of its image"), CMB_FIELD(cmb_lens, height, "px", "likewise"),
         CMB_FIELD(cmb_lens, focal_x, "px", ""), CMB_FIELD(cmb_lens, focal_y, "px", ""),
         CMB_FIELD(cmb_lens, centre_x, "px", ""), CMB_FIELD(cmb_lens, centre_y, "px", ""),
         CMB_FIELD(cmb_lens, mirror, "", "the model's xi: 0 for a pinhole, 1 or more for a fisheye"),
         CMB_FIXED(cmb_lens, to_vehicle, "",
                   "3 x 4, by rows: to the vehicle's frame, whose z is up and 0 on the road"));

typedef struct {
    int64_t id;
    uint32_t lens;
    float u, v;
} cmb_feature;

CMB_TYPE(cmb_feature, "camber.feature/1", "A point of the scene as one camera sees it.",
         CMB_FIELD(cmb_feature, id, "", "the same in every camera and frame; a new point gets a higher one"),
         CMB_FIELD(cmb_feature, lens, "", "its camera's place in the rig, from 0"),
         CMB_FIELD(cmb_feature, u, "px", "to the right, from the centre of the first pixel"),
         CMB_FIELD(cmb_feature, v, "px", "downwards"));

typedef struct {
    double time;
    cmb_lens *lenses;
    size_t lens_count;
    cmb_feature *items;
    size_t count;
} cmb_features;

CMB_TYPE(cmb_features, "camber.features/1", "The tracked points of one frame of a rig.",
         CMB_FIELD(cmb_features, time, "s", ""),
         CMB_ARRAY_OF(cmb_features, lenses, lens_count, cmb_lens, "the left or only camera comes first"),
         CMB_ARRAY_OF(cmb_features, items, count, cmb_feature,
                      "in order of id, then of lens; none in a frame that shows nothing"));

typedef struct {
    double time;
    cmb_lens lens;
    cmb_raster seconds, rates;
} cmb_contact_field;

CMB_TYPE(cmb_contact_field, "camber.contact_field/1",
         "When what each pixel shows will reach the image's plane. The rasters span the image, at any scale.",
         CMB_FIELD(cmb_contact_field, time, "s", ""), CMB_NESTED(cmb_contact_field, lens, cmb_lens, ""),
         CMB_NESTED(cmb_contact_field, seconds, cmb_raster, "s; 0 for never, and for the ground"),
         CMB_NESTED(cmb_contact_field, rates, cmb_raster, "of the seconds: -1 at a constant closing speed"));

typedef struct {
    double centre[3], covariance[9];
    uint32_t views;
} cmb_change;

CMB_TYPE(cmb_change, "camber.change/1", "A place where the images and a model disagree.",
         CMB_FIXED(cmb_change, centre, "m", "x, y and z in the model's frame"),
         CMB_FIXED(cmb_change, covariance, "m^2", "3 x 3: its spread about the centre"),
         CMB_FIELD(cmb_change, views, "", "the images that show it"));

typedef struct {
    cmb_change *items;
    size_t count;
} cmb_changes;

CMB_TYPE(cmb_changes, "camber.changes/1", "All changes that are found so far.",
         CMB_ARRAY_OF(cmb_changes, items, count, cmb_change, ""));

#endif
