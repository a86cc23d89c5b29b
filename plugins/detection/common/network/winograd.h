/* Winograd's F(4 x 4, 3 x 3), after Lavin and Gray (2016): a tile of 16 outputs by 36 products, not 144. */
#ifndef WINOGRAD_H
#define WINOGRAD_H

#include "convolution.h"

enum { TILE_SIDE = 4, PATCH_SIDE = 6, PATCH_SIZE = PATCH_SIDE * PATCH_SIDE };

bool winograd_suits(const convolution *layer);

/* The weights of PATCH_SIZE groups. Free the result. */
float *winograd_weights(const convolution *layer);

/* A row of PATCH_SIZE groups, for the tile with that first output; and back from its products. */
void winograd_patch(const convolution *layer, int64_t row, int64_t column, float *patch);
void winograd_tile(const convolution *layer, int64_t row, int64_t column, const float *products);

#endif
