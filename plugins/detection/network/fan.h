/* The fan: the picture below the horizon, resampled so that the far road gets more of the cells. Its rays
 * meet the same ground whatever the camera's lens, height and tilt. scripts/networks/road_frames.py is its
 * twin. */
#ifndef FAN_H
#define FAN_H

#include "../common/network/network.h"

#include <camber/cue.h>

/* Colours run from 0 to 1 and the rest from -1 to 1. Without stereo, HEIGHT and STEREO are 0; with it STEREO
 * is 1. */
enum { FAN_RED, FAN_GREEN, FAN_BLUE, FAN_HEIGHT, FAN_STEREO, FAN_ROW, FAN_COLUMN, FAN_CHANNELS };
enum { MOST_FAN_COLUMNS = 2048 };

/* That of the camera's mounting, as in training; but a fitted plane that lies far from it stands. */
cmb_ground plane_of_fan(const cmb_ground *fitted);

/* The disparity may be NULL. */
void fill_fan(network_picture fan, const cmb_image *image, const cmb_raster *disparity,
              const cmb_ground *ground, const cmb_host *host);

/* Where a pixel lies in it, as shares of its width and height. */
cmb_point pixel_to_fan(const cmb_ground *ground, cmb_point pixel);

#endif
