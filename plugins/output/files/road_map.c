#include "road_map.h"

#include <camber/image.h>
#include <camber/memory.h>

static const double MOST_PIXELS = 1 << 27, LONGEST_SIDE = 1 << 19;

typedef struct {
    int64_t west, north; /* cells */
    int64_t step;        /* cells a pixel */
    uint32_t width, height;
} picture_frame;

static picture_frame frame_for(const cmb_grid *road)
{
    cmb_extent tiles;
    if (!cmb_grid_extent(road, &tiles))
        tiles = (cmb_extent){0};
    double width = (double)(tiles.east - tiles.west + 1) * CMB_TILE_SIDE;
    double height = (double)(tiles.north - tiles.south + 1) * CMB_TILE_SIDE;
    double step = ceil(fmax(sqrt(width * height / MOST_PIXELS), fmax(width, height) / LONGEST_SIDE));
    return (picture_frame){tiles.west * CMB_TILE_SIDE, (tiles.north + 1) * CMB_TILE_SIDE - 1, (int64_t)step,
                           (uint32_t)ceil(width / step), (uint32_t)ceil(height / step)};
}

static uint8_t grey_of(float probability)
{
    return (uint8_t)(255 * cmb_clamp(probability, 0, 1) + 0.5);
}

static uint8_t *draw(const cmb_grid *road, picture_frame frame)
{
    size_t size = (size_t)frame.width * frame.height;
    uint8_t *pixels = memset(CMB_NEW(uint8_t, size), grey_of(road->background[0]), size);
    for (const cmb_tile *tile = road->tiles; tile < road->tiles + road->tile_count; tile++) {
        for (int64_t place = 0; place < CMB_TILE_CELLS; place++) {
            int64_t across = (int64_t)tile->column * CMB_TILE_SIDE + place % CMB_TILE_SIDE - frame.west;
            int64_t down = frame.north - ((int64_t)tile->row * CMB_TILE_SIDE + place / CMB_TILE_SIDE);
            if (across % frame.step == frame.step / 2 && down % frame.step == frame.step / 2)
                pixels[down / frame.step * frame.width + across / frame.step] = grey_of(tile->cells[place]);
        }
    }
    return pixels;
}

cmb_status road_map_write(const cmb_grid *road, const cmb_host *host)
{
    FILE *png = host->create(host, "road.png"), *yaml = png ? host->create(host, "road.yaml") : NULL;
    if (!yaml)
        return CMB_FAILED;
    picture_frame frame = frame_for(road);
    double resolution = road->resolution * (double)frame.step;
    if (frame.step > 1)
        cmb_warn(host, "the area is so large that road.png has cells of %g m", resolution);
    uint8_t *pixels = draw(road, frame);
    bool encoded = cmb_png_write(png, pixels, frame.width, frame.height, 1, 8);
    free(pixels);
    fprintf(yaml,
            "image: road.png\nresolution: %.9f\norigin: [%.6f, %.6f, 0]\n"
            "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.35\nmode: trinary\n",
            resolution, (double)frame.west * road->resolution,
            (double)(frame.north + 1 - frame.height * frame.step) * road->resolution);
    cmb_status closed = host->close(host, png);
    return closed != CMB_OK || encoded ? closed : cmb_fail(host, "road.png cannot be encoded");
}
