#include "truth.h"

#include <camber/cue.h>
#include <camber/image.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <spng.h>

bool read_road_label(cmb_raster *label, const char *path, cmb_image *scratch, cmb_error *error)
{
    *label = (cmb_raster){.name = "road", .low = -1, .high = 1, .values = label->values};
    if (!path || !cmb_image_read(scratch, path, error))
        return !path;
    cmb_raster_resize(label, scratch->width, scratch->height);
    for (size_t i = 0; i < label->count; i++) {
        bool labelled = scratch->pixels[3 * i] > 0, road = scratch->pixels[3 * i + 2] > 0;
        label->values[i] = labelled ? (float)road : -1;
    }
    return true;
}

static bool decode_disparity(cmb_raster *label, spng_ctx *png, const char *path, cmb_error *error)
{
    struct spng_ihdr header;
    if (spng_get_ihdr(png, &header) || header.bit_depth != 16 ||
        header.color_type != SPNG_COLOR_TYPE_GRAYSCALE || header.width > CMB_MAX_IMAGE_SIDE ||
        header.height > CMB_MAX_IMAGE_SIDE)
        return cmb_error_at(error, path, 0, "is not a grey PNG image of 16 bits");
    cmb_raster_resize(label, header.width, header.height);
    uint16_t *steps = CMB_NEW(uint16_t, label->count);
    int cause = spng_decode_image(png, steps, label->count * sizeof *steps, SPNG_FMT_PNG, 0);
    for (size_t i = 0; i < label->count; i++)
        label->values[i] = (float)steps[i] / 256;
    free(steps);
    return !cause ||
           cmb_error_at(error, path, 0, "the PNG image is truncated or damaged: %s", spng_strerror(cause));
}

bool read_disparity_label(cmb_raster *label, const char *path, cmb_error *error)
{
    *label = (cmb_raster){.name = "disparity", .high = 128, .values = label->values};
    size_t size;
    char *bytes = path ? cmb_read_file(path, &size, error) : NULL;
    if (!bytes)
        return !path;
    spng_ctx *png = spng_ctx_new(0);
    spng_set_png_buffer(png, bytes, size);
    bool decoded = decode_disparity(label, png, path, error);
    spng_ctx_free(png);
    free(bytes);
    return decoded;
}
