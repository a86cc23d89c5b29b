/* An image at the size that it is compared at, with what the model should show in it. */
#ifndef KEY_FRAME_H
#define KEY_FRAME_H

#include "../common/picture/plane.h"

#include <camber/lens.h>
#include <camber/msg/points.h>

enum { COLOURS = 3, NEIGHBOURS = 4 };

typedef struct {
    double key_distance, voxel, range; /* m */
    double place_sigma, turn_sigma;    /* m and rad, between neighbouring key frames */
    double lowest, highest;            /* m above the model's ground */
    double difference, contour;        /* of the paper's regions: grey levels; a share of the width */
    int width, views;
} change_settings;

/* Start it zeroed. */
typedef struct {
    cmb_lens lens; /* of the shrunken image, with no mount */
    cmb_rigid eye; /* the camera in the model's frame */
    plane colours[COLOURS], grey;
    float *nearness; /* 1/m of the model's depth for each pixel; 0 where it has a hole */
    uint32_t number;
} key_frame;

/* A key frame and those that it is compared with. */
typedef struct {
    const key_frame *own, *others[NEIGHBOURS];
    size_t count;
} neighbourhood;

/* The image is shrunk by a whole factor, to at most `width`. */
void key_frame_take(key_frame *self, const cmb_image *image, const cmb_camera *camera, cmb_rigid eye,
                    int width);

/* Each point is a square, `voxel` wide, that faces the camera. */
void key_frame_draw_model(key_frame *self, const cmb_point_cloud *model, double voxel);
void key_frame_free(key_frame *self);

/* Carries pixels of one key frame into another: as (u, v, 1) and a nearness, to homogeneous pixels. */
typedef struct {
    cmb_vector by_u, by_v, constant, by_nearness;
} transfer;

transfer transfer_between(const key_frame *from, const key_frame *to);

static inline cmb_vector transferred(const transfer *self, cmb_point pixel, double nearness)
{
    return cmb_plus(cmb_plus(cmb_plus(self->constant, pixel.x, self->by_u), pixel.y, self->by_v), nearness,
                    self->by_nearness);
}

/* A pixel's ray in the model's frame, which advances by 1 m of depth. */
cmb_vector ray_through(const key_frame *self, cmb_point pixel);

/* px within which the poses' errors leave a point of some nearness, at three deviations (equation 5). */
double pose_reach(const key_frame *self, double nearness, const change_settings *settings);

#endif
