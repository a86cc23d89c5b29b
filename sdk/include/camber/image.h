/* PNG and JPEG, by libspng and libturbojpeg. */
#ifndef CAMBER_IMAGE_H
#define CAMBER_IMAGE_H

#include <camber/error.h>
#include <camber/memory.h>
#include <camber/msg/sensors.h>
#include <stdio.h>

CMB_BEGIN_DECLS

enum { CMB_MAX_IMAGE_SIDE = 16384 };

/* Decodes either format to RGB, reusing the image's pixels. Its name is left alone. */
bool cmb_image_read(cmb_image *image, const char *path, cmb_error *error);
bool cmb_image_decode(cmb_image *image, const void *bytes, size_t size, const char *name, cmb_error *error);

/* Rows from the top with no padding; 1 or 3 channels, of 8 bits or of 16 in the machine's order. */
bool cmb_png_write(FILE *file, const void *pixels, uint32_t width, uint32_t height, uint32_t channels,
                   uint32_t bits);

/* Appends to the bytes. Quality runs from 1 to 100. */
bool cmb_jpeg_encode(cmb_bytes *encoded, const cmb_image *image, int quality);

CMB_END_DECLS

#endif
