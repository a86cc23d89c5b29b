/* What an ordinary segmentation network takes and gives: the picture, resized and scaled, and scores by
 * class. */
#ifndef PICTURE_H
#define PICTURE_H

#include "../common/network/network.h"

#include <camber/cue.h>
#include <camber/plugin.h>

enum { RGB, BGR };

typedef struct {
    double top, scale;
    cmb_reals mean, deviation;
    int order;
} picture_options;

/* Of 3 channels, or of 1 for grey. */
void fill_picture(network_picture input, const cmb_image *image, const picture_options *options,
                  const cmb_host *host);

/* For each pixel of the output. One channel is the road's own; several compete, as in a softmax. */
void road_log_odds(float *log_odds, network_picture output, int road_class, bool are_probabilities);

/* Bilinear, at shares of the width and height. Beyond the sides, the nearest value. */
float sample_at(const cmb_raster *raster, cmb_point share);

#endif
