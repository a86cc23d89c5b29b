#include "digest.h"

#include <camber/image.h>
#include <camber/memory.h>
#include <camber/msg/points.h>
#include <camber/msg/road.h>
#include <camber/reflect.h>

#include <math.h>

enum { WIDEST_IMAGE = 700, WIDEST_RASTER = 320, JPEG_QUALITY = 70 };
enum { CLOUD_SIDE = 400, CLOUD_SHADES = 6, MOST_CLOUD_POINTS = 50000 };
static const double CLOUD_SQUARE = 0.25, CLOUD_STEP = 0.5; /* m: across, and of height for each shade */
static const double MOST_CLOUD_CUT = 0.1;                  /* of its points */

/* With no branch, so that loops over it vectorise. */
static inline uint8_t shade_of(float share)
{
    float shade = 255 * share + 0.5F;
    shade = shade > 0 ? shade : 0;
    return (uint8_t)(int32_t)(shade < 255 ? shade : 255);
}

/* The difference from what the page has, so that it can step through time in both directions. */
static bool write_tile(cmb_cdr_writer *writer, shown_grid *shown, const cmb_tile *tile)
{
    uint8_t *known = (uint8_t *)cmb_grid_touch(&shown->shades, tile->column, tile->row)->cells;
    uint8_t change[CMB_TILE_CELLS], shades[CMB_TILE_CELLS], any = 0;
    uint8_t background = shade_of(shown->cursor.grid->background[0]);
    const float *cells = tile->cells;
    for (size_t i = 0; i < CMB_TILE_CELLS; i++)
        shades[i] = (uint8_t)(shade_of(cells[i]) - background);
    for (size_t i = 0; i < CMB_TILE_CELLS; i++)
        any |= change[i] = (uint8_t)(shades[i] - known[i]);
    memcpy(known, shades, sizeof shades);
    if (any) {
        cmb_cdr_write_numbers(writer, (int32_t[]){tile->column, tile->row}, sizeof(int32_t), 2);
        cmb_bytes_add(writer->bytes, change, sizeof change);
    }
    return any;
}

/* Only the first layer is shown, from 0 to 1. */
static void write_grid(cmb_cdr_writer *writer, digester *self, const cmb_grid *grid)
{
    if (self->grids_met == self->grid_count) {
        CMB_PUSH(self->grids, self->grid_count, (shown_grid){0});
        cmb_grid_init(&self->grids[self->grids_met].shades, 1, 1, (float[]){0});
    }
    shown_grid *shown = &self->grids[self->grids_met++];
    cmb_cdr_write_numbers(writer, &grid->resolution, sizeof(double), 1);
    cmb_cdr_write_count(writer, grid->layer_count ? shade_of(grid->background[0]) : 0);
    cmb_cdr_write_count(writer, 0);
    size_t count_at = writer->bytes->size - sizeof(uint32_t);
    uint32_t count = 0;
    for (const cmb_tile *tile; grid->layer_count && (tile = cmb_grid_next_change(grid, &shown->cursor));)
        count += write_tile(writer, shown, tile);
    memcpy(writer->bytes->data + count_at, &count, sizeof count);
}

static void write_picture(cmb_cdr_writer *writer, const cmb_image *small, uint32_t width, uint32_t height)
{
    cmb_cdr_write_text(writer, small->name);
    cmb_cdr_write_numbers(writer, (uint32_t[]){width, height, 0}, sizeof(uint32_t), 3);
    size_t start = writer->bytes->size;
    cmb_jpeg_encode(writer->bytes, small, JPEG_QUALITY);
    uint32_t size = (uint32_t)(writer->bytes->size - start);
    memcpy(writer->bytes->data + start - sizeof size, &size, sizeof size);
}

static cmb_image shrunk(digester *self, uint32_t width, uint32_t height, uint32_t channels, uint32_t step)
{
    cmb_image small = {.width = width / step, .height = height / step, .channels = channels};
    small.size = (size_t)small.width * small.height * channels;
    small.pixels = CMB_RESERVE(self->pixels, small.size);
    self->pictures_met++;
    return small;
}

static void write_image(cmb_cdr_writer *writer, digester *self, const cmb_image *image)
{
    uint32_t step = image->width / WIDEST_IMAGE + 1, channels = image->channels;
    size_t stride = (size_t)image->width * channels, diagonal = step / 2 * (stride + channels);
    bool sound = (channels == 1 || channels == 3) && image->size == stride * image->height;
    cmb_image small = shrunk(self, image->width, sound ? image->height : 0, channels, step);
    uint8_t *to = small.pixels;
    for (size_t row = 0; row < small.height; row++) {
        const uint8_t *from = image->pixels + row * step * stride;
        for (size_t column = 0; column < small.width; column++, from += (size_t)step * channels)
            for (size_t channel = 0; channel < channels; channel++)
                *to++ = (uint8_t)((from[channel] + from[channel + diagonal]) / 2);
    }
    small.name = image->name;
    write_picture(writer, &small, image->width, image->height);
}

static void write_raster(cmb_cdr_writer *writer, digester *self, const cmb_raster *raster)
{
    uint32_t step = raster->width / WIDEST_RASTER + 1;
    bool sound = raster->count == (size_t)raster->width * raster->height;
    cmb_image small = shrunk(self, raster->width, sound ? raster->height : 0, 1, step);
    float scale = 1 / (raster->high - raster->low);
    for (size_t row = 0; row < small.height; row++)
        for (size_t column = 0; column < small.width; column++)
            small.pixels[row * small.width + column] =
                shade_of((raster->values[(row * raster->width + column) * step] - raster->low) * scale);
    small.name = raster->name;
    write_picture(writer, &small, raster->width, raster->height);
}

/* Each cell is 0 where it is hidden, and else its confidence in 15 steps. */
static void write_view(cmb_cdr_writer *writer, const cmb_road_view *view)
{
    cmb_road_view bare = *view;
    bare.count = 0;
    cmb_cdr_write_fields(writer, &cmb_road_view_type, &bare);
    cmb_cdr_write_count(writer, view->count);
    uint8_t *shades = cmb_bytes_add(writer->bytes, NULL, view->count);
    for (size_t i = 0; i < view->count; i++)
        shades[i] = view->cells[i].visibility > 0 ? shade_of(view->cells[i].confidence) | 15 : 0;
}

typedef struct {
    double x, y, square; /* m: its corner of least x and y, and a square's side */
} window;

static size_t stride_of(const cmb_point_cloud *cloud)
{
    return 1 + cmb_point_count(cloud) / MOST_CLOUD_POINTS;
}

/* Places are from the sensor, along the vehicle's axes. Returns the share of the points that lie outside. */
static double shade_cloud(uint8_t *tops, const cmb_point_cloud *cloud, window seen)
{
    const double scales[] = {1 / seen.square, 1 / seen.square, 1 / CLOUD_STEP};
    float m[CMB_COUNT(cloud->to_vehicle)]; /* to columns, rows and shades */
    for (size_t i = 0; i < CMB_COUNT(m); i++)
        m[i] = (float)(cloud->to_vehicle[i] * scales[i / 4]);
    m[3] = (float)(-seen.x / seen.square);
    m[7] = (float)(-seen.y / seen.square);
    memset(tops, 0, (size_t)CLOUD_SIDE * CLOUD_SIDE);
    size_t count = cmb_point_count(cloud), stride = stride_of(cloud), outside = 0;
    for (size_t i = 0; i < count; i += stride) {
        const float *p = cloud->values + CMB_POINT_VALUES * i;
        float column = m[0] * p[0] + m[1] * p[1] + m[2] * p[2] + m[3];
        float row = m[4] * p[0] + m[5] * p[1] + m[6] * p[2] + m[7];
        float steps = m[8] * p[0] + m[9] * p[1] + m[10] * p[2] + m[11];
        if (!(column >= 0 && column < CLOUD_SIDE && row >= 0 && row < CLOUD_SIDE)) {
            outside += stride;
            continue;
        }
        uint8_t *top = &tops[(int)row * CLOUD_SIDE + (int)column];
        uint8_t shade = steps >= CLOUD_SHADES ? CLOUD_SHADES : steps > 0 ? 1 + (uint8_t)steps : 1;
        *top = shade > *top ? shade : *top;
    }
    return count ? (double)outside / (double)count : 0;
}

static window window_round(const cmb_point_cloud *cloud)
{
    cmb_point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    const double *m = cloud->to_vehicle;
    for (size_t i = 0, count = cmb_point_count(cloud), stride = stride_of(cloud); i < count; i += stride) {
        const float *p = cloud->values + CMB_POINT_VALUES * i;
        double x = m[0] * p[0] + m[1] * p[1] + m[2] * p[2], y = m[4] * p[0] + m[5] * p[1] + m[6] * p[2];
        low = (cmb_point){fmin(low.x, x), fmin(low.y, y)};
        high = (cmb_point){fmax(high.x, x), fmax(high.y, y)};
    }
    double span = fmax(high.x - low.x, high.y - low.y);
    return (window){low.x, low.y, fmax(span / (CLOUD_SIDE - 1), CLOUD_SQUARE)};
}

/* Seen from above: for each square 0 if it has no point, or else its top's shade. A sweep is shown round its
 * sensor, and a cloud that lies elsewhere, such as a model of a street, whole. */
static void write_cloud(cmb_cdr_writer *writer, digester *self, const cmb_point_cloud *cloud)
{
    double half = CLOUD_SIDE * CLOUD_SQUARE / 2;
    window seen = {-half, -half, CLOUD_SQUARE};
    uint8_t *tops = CMB_RESERVE(self->pixels, (size_t)CLOUD_SIDE * CLOUD_SIDE);
    if (shade_cloud(tops, cloud, seen) > MOST_CLOUD_CUT) {
        window whole = window_round(cloud);
        if (isfinite(whole.x + whole.y + whole.square))
            shade_cloud(tops, cloud, seen = whole);
    }
    const double place[] = {cloud->to_vehicle[3] + seen.x, cloud->to_vehicle[7] + seen.y, seen.square};
    cmb_cdr_write_numbers(writer, place, sizeof(double), CMB_COUNT(place));
    cmb_cdr_write_count(writer, CLOUD_SIDE);
    cmb_bytes_add(writer->bytes, tops, (size_t)CLOUD_SIDE * CLOUD_SIDE);
}

static bool intercept(cmb_cdr_writer *writer, const cmb_type *type, const void *message)
{
    if (cmb_type_is(type, &cmb_grid_type))
        write_grid(writer, writer->context, message);
    else if (cmb_type_is(type, &cmb_image_type))
        write_image(writer, writer->context, message);
    else if (cmb_type_is(type, &cmb_raster_type))
        write_raster(writer, writer->context, message);
    else if (cmb_type_is(type, &cmb_road_view_type))
        write_view(writer, message);
    else if (cmb_type_is(type, &cmb_point_cloud_type))
        write_cloud(writer, writer->context, message);
    else
        return false;
    return true;
}

void digest(digester *self, const cmb_type *type, const void *message, cmb_bytes *bytes)
{
    self->grids_met = self->pictures_met = bytes->size = 0;
    cmb_cdr_write(&(cmb_cdr_writer){bytes, 0, intercept, self}, type, message);
}

void digester_free(digester *self)
{
    for (size_t i = 0; i < self->grid_count; i++)
        cmb_grid_free(&self->grids[i].shades);
    free(self->grids);
    free(self->pixels);
}
