#include "pixels.h"

#include "topic.h"

#include <camber/image.h>

typedef enum { PLAIN, BAYER, PACKED_YUV, PLANAR_420, PLANAR_444, DEPTH } pixel_kind;

/* `places` are those of red, green and blue in a pixel; of Y, U and V in a pair of pixels or, for U and V, in
 * the second plane; or the column and row of red in a Bayer cell. */
typedef struct {
    const char *name;
    pixel_kind kind;
    uint8_t samples, sample_size, places[3];
} encoding;

static const encoding ENCODINGS[] = {
    {"rgb8", PLAIN, 3, 1, {0, 1, 2}},      {"bgr8", PLAIN, 3, 1, {2, 1, 0}},
    {"rgba8", PLAIN, 4, 1, {0, 1, 2}},     {"bgra8", PLAIN, 4, 1, {2, 1, 0}},
    {"rgb16", PLAIN, 3, 2, {0, 1, 2}},     {"bgr16", PLAIN, 3, 2, {2, 1, 0}},
    {"rgba16", PLAIN, 4, 2, {0, 1, 2}},    {"bgra16", PLAIN, 4, 2, {2, 1, 0}},
    {"8UC3", PLAIN, 3, 1, {2, 1, 0}},      {"8UC4", PLAIN, 4, 1, {2, 1, 0}},
    {"mono8", PLAIN, 1, 1, {0, 0, 0}},     {"8UC1", PLAIN, 1, 1, {0, 0, 0}},
    {"mono16", PLAIN, 1, 2, {0, 0, 0}},    {"bayer_rggb8", BAYER, 1, 1, {0, 0}},
    {"bayer_grbg8", BAYER, 1, 1, {1, 0}},  {"bayer_gbrg8", BAYER, 1, 1, {0, 1}},
    {"bayer_bggr8", BAYER, 1, 1, {1, 1}},  {"bayer_rggb16", BAYER, 1, 2, {0, 0}},
    {"bayer_grbg16", BAYER, 1, 2, {1, 0}}, {"bayer_gbrg16", BAYER, 1, 2, {0, 1}},
    {"bayer_bggr16", BAYER, 1, 2, {1, 1}}, {"yuv422", PACKED_YUV, 2, 1, {1, 0, 2}},
    {"uyvy", PACKED_YUV, 2, 1, {1, 0, 2}}, {"yuv422_yuy2", PACKED_YUV, 2, 1, {0, 1, 3}},
    {"yuyv", PACKED_YUV, 2, 1, {0, 1, 3}}, {"nv12", PLANAR_420, 1, 1, {0, 0, 1}},
    {"nv21", PLANAR_420, 1, 1, {0, 1, 0}}, {"nv24", PLANAR_444, 1, 1, {0, 0, 1}},
    {"16UC1", DEPTH, 1, 2, {0}},           {"32FC1", DEPTH, 1, 4, {0}},
};

typedef struct {
    const encoding *encoding;
    size_t width, height, step;
    bool is_big_endian;
    const uint8_t *data;
} picture;

static const encoding *encoding_named(const char *name)
{
    for (size_t i = 0; i < CMB_COUNT(ENCODINGS); i++)
        if (strcmp(ENCODINGS[i].name, name) == 0)
            return &ENCODINGS[i];
    return NULL;
}

bool ros_is_depth(const char *name)
{
    return encoding_named(name) && encoding_named(name)->kind == DEPTH;
}

static bool open_picture(ros_value image, bool as_depth, picture *self, cmb_error *error)
{
    size_t size;
    const encoding *way = encoding_named(ros_text(image, "encoding"));
    *self = (picture){way,
                      ros_size(image, "width"),
                      ros_size(image, "height"),
                      ros_size(image, "step"),
                      ros_size(image, "is_bigendian") != 0,
                      ros_bytes(image, "data", &size)};
    if (!way || (way->kind == DEPTH) != as_depth)
        return cmb_error_at(error, NULL, 0, "its encoding is '%.40s', not %s", ros_text(image, "encoding"),
                            as_depth ? "16UC1 or 32FC1" : "RGB, BGR, mono, Bayer or YUV");
    size_t rows = self->height + (way->kind == PLANAR_420   ? (self->height + 1) / 2
                                  : way->kind == PLANAR_444 ? 2 * self->height
                                                            : 0);
    size_t columns = self->width + (way->kind == PACKED_YUV || way->kind == PLANAR_420 ? self->width % 2 : 0);
    size_t least = way->kind == BAYER ? 2 : 1;
    return (self->width >= least && self->height >= least && self->width <= CMB_MAX_IMAGE_SIDE &&
            self->height <= CMB_MAX_IMAGE_SIDE && self->step >= columns * way->samples * way->sample_size &&
            size >= self->step * rows) ||
           cmb_error_at(error, NULL, 0, "its %zu bytes do not hold %zu x %zu pixels of %s", size, self->width,
                        self->height, way->name);
}

/* The highest byte of a row's first sample. */
static const uint8_t *row_at(const picture *self, size_t row)
{
    return self->data + row * self->step + (self->encoding->sample_size == 2 && !self->is_big_endian);
}

static void plain_row(const picture *self, size_t row, uint8_t *to)
{
    const encoding *way = self->encoding;
    size_t size = way->sample_size, red = way->places[0] * size, green = way->places[1] * size,
           blue = way->places[2] * size, stride = way->samples * size;
    const uint8_t *from = row_at(self, row);
    for (size_t x = 0; x < self->width; x++) {
        *to++ = from[x * stride + red];
        *to++ = from[x * stride + green];
        *to++ = from[x * stride + blue];
    }
}

/* Bilinear: a colour that a pixel lacks is the mean of its nearest neighbours that have it. */
static void bayer_row(const picture *self, size_t row, uint8_t *to)
{
    const uint8_t *above = row_at(self, row ? row - 1 : 1), *own = row_at(self, row);
    const uint8_t *below = row_at(self, row + 1 < self->height ? row + 1 : row - 1);
    size_t size = self->encoding->sample_size;
    bool has_red = row % 2 == self->encoding->places[1];
    for (size_t x = 0; x < self->width; x++, to += 3) {
        size_t at = x * size, left = x ? at - size : size,
               right = x + 1 < self->width ? at + size : at - size;
        int beside = own[left] + own[right], upright = above[at] + below[at];
        bool is_green = (x % 2 == self->encoding->places[0]) != has_red;
        int corners = above[left] + above[right] + below[left] + below[right];
        to[has_red ? 0 : 2] = (uint8_t)(is_green ? (beside + 1) / 2 : own[at]);
        to[1] = (uint8_t)(is_green ? own[at] : (beside + upright + 2) / 4);
        to[has_red ? 2 : 0] = (uint8_t)(is_green ? (upright + 1) / 2 : (corners + 2) / 4);
    }
}

static uint8_t byte_of(int in_256ths)
{
    return (uint8_t)(in_256ths < 0 ? 0 : in_256ths > UINT16_MAX ? UINT8_MAX : in_256ths / 256);
}

/* ITU-R BT.601, with Y from 16 to 235, as cv_bridge takes it. */
static void yuv_row(const picture *self, size_t row, uint8_t *to)
{
    const encoding *way = self->encoding;
    const uint8_t *lumas = row_at(self, row);
    const uint8_t *chromas = way->kind == PACKED_YUV   ? lumas
                             : way->kind == PLANAR_420 ? row_at(self, self->height + row / 2)
                                                       : row_at(self, self->height + 2 * row);
    for (size_t x = 0; x < self->width; x++) {
        const uint8_t *pair = chromas + (way->kind == PLANAR_444 ? 2 * x : x / 2 * 2 * way->samples);
        int y = 298 * (lumas[x * way->samples + way->places[0]] - 16) + 128;
        int u = pair[way->places[1]] - 128, v = pair[way->places[2]] - 128;
        *to++ = byte_of(y + 409 * v);
        *to++ = byte_of(y - 100 * u - 208 * v);
        *to++ = byte_of(y + 516 * u);
    }
}

bool ros_read_pixels(ros_value image, cmb_image *result, cmb_error *error)
{
    picture self;
    if (!open_picture(image, false, &self, error))
        return false;
    *result = (cmb_image){result->name,   (uint32_t)self.width,        (uint32_t)self.height, 3,
                          result->pixels, 3 * self.width * self.height};
    CMB_RESERVE(result->pixels, result->size);
    pixel_kind kind = self.encoding->kind;
    for (size_t row = 0; row < self.height; row++)
        (kind == PLAIN   ? plain_row
         : kind == BAYER ? bayer_row
                         : yuv_row)(&self, row, result->pixels + 3 * self.width * row);
    return true;
}

/* As REP 118 has it: metres as floats, or millimetres in 16 bits. */
static float depth_at(const picture *self, size_t row, size_t x)
{
    size_t size = self->encoding->sample_size;
    const uint8_t *bytes = self->data + row * self->step + x * size;
    union {
        uint32_t whole;
        float metres;
    } depth = {0};
    for (size_t i = 0; i < size; i++)
        depth.whole |= (uint32_t)bytes[self->is_big_endian ? size - 1 - i : i] << 8 * i;
    float metres = size == sizeof(float) ? depth.metres : (float)depth.whole / 1000;
    return metres > 0 && isfinite(metres) ? metres : 0;
}

bool ros_read_depths(ros_value image, cmb_raster *result, cmb_error *error)
{
    picture self;
    if (!open_picture(image, true, &self, error))
        return false;
    *result =
        (cmb_raster){result->name ? result->name : cmb_copy_text("depth"), (uint32_t)self.width,
                     (uint32_t)self.height, .values = result->values, .count = self.width * self.height};
    float *to = CMB_RESERVE(result->values, result->count);
    for (size_t row = 0; row < self.height; row++) {
        for (size_t x = 0; x < self.width; x++, to++) {
            *to = depth_at(&self, row, x);
            result->high = *to > result->high ? *to : result->high;
        }
    }
    return true;
}
