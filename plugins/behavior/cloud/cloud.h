/* The trajectory cloud of one vehicle: equations (3.8) and (3.9) of the thesis, and a halo beside it. */
#ifndef BEHAVIOR_CLOUD_CLOUD_H
#define BEHAVIOR_CLOUD_CLOUD_H

#include <camber/grid.h>

typedef struct {
    double blur;   /* m, ω */
    double spread; /* A */
    int speed_power;
    double margin;      /* m, added to η, half the vehicle's width */
    double left, right; /* m, how far the halo reaches to each side */
    double halo_blur;   /* m */
    double halo_speed;  /* m/s, from which the halo narrows */
} cloud_shape;

typedef struct {
    double curvature; /* 1/m */
    double start;     /* m ahead of the centre */
} cloud_bend;

typedef struct {
    cmb_pose pose;
    double half_length, half_width, speed;
    double from, to; /* m along the heading: the part that is painted */
    cloud_bend bend;
} cloud;

/* A cloud's values on a run of cells within one row of a tile. */
typedef struct {
    int32_t column, row;
    size_t place, count;
    float driven[CMB_TILE_SIDE], beside[CMB_TILE_SIDE];
} cloud_run;

typedef void cloud_painter(void *context, const cloud_run *run);

void cloud_paint(const cloud *self, const cloud_shape *shape, double resolution, cloud_painter *painter,
                 void *context);

#endif
