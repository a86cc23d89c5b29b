#include "grid_map.h"

#include <camber/image.h>
#include <camber/memory.h>

static const double MOST_PIXELS = 1 << 27, LONGEST_SIDE = 1 << 19;

typedef struct {
    int64_t west, north; /* cells */
    int64_t step;        /* cells a pixel */
    uint32_t width, height;
} picture_frame;

static picture_frame frame_for(const cmb_grid *grid)
{
    cmb_extent tiles;
    if (!cmb_grid_extent(grid, &tiles))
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

static uint8_t *draw(const cmb_grid *grid, size_t layer, picture_frame frame)
{
    size_t size = (size_t)frame.width * frame.height;
    uint8_t *pixels = memset(CMB_NEW(uint8_t, size), grey_of(grid->background[layer]), size);
    for (const cmb_tile *tile = grid->tiles; tile < grid->tiles + grid->tile_count; tile++) {
        for (int64_t place = 0; place < CMB_TILE_CELLS; place++) {
            int64_t across = (int64_t)tile->column * CMB_TILE_SIDE + place % CMB_TILE_SIDE - frame.west;
            int64_t down = frame.north - ((int64_t)tile->row * CMB_TILE_SIDE + place / CMB_TILE_SIDE);
            if (across % frame.step == frame.step / 2 && down % frame.step == frame.step / 2)
                pixels[down / frame.step * frame.width + across / frame.step] =
                    grey_of(cmb_tile_layer(tile, layer)[place]);
        }
    }
    return pixels;
}

static FILE *create(const cmb_host *host, const char *name, const char *suffix)
{
    char *whole = cmb_format("%s.%s", name, suffix);
    FILE *file = host->create(host, whole);
    free(whole);
    return file;
}

cmb_status grid_map_write(const cmb_grid *grid, size_t layer, const char *name, const cmb_host *host)
{
    FILE *png = create(host, name, "png"), *yaml = png ? create(host, name, "yaml") : NULL;
    if (!yaml)
        return CMB_FAILED;
    picture_frame frame = frame_for(grid);
    double resolution = grid->resolution * (double)frame.step;
    if (frame.step > 1)
        cmb_warn(host, "the area is so large that %s.png has cells of %g m", name, resolution);
    uint8_t *pixels = draw(grid, layer, frame);
    bool encoded = cmb_png_write(png, pixels, frame.width, frame.height, 1, 8);
    free(pixels);
    fprintf(yaml,
            "image: %s.png\nresolution: %.9f\norigin: [%.6f, %.6f, 0]\n"
            "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.35\nmode: trinary\n",
            name, resolution, (double)frame.west * grid->resolution,
            (double)(frame.north + 1 - frame.height * frame.step) * grid->resolution);
    cmb_status closed = host->close(host, png);
    return closed != CMB_OK || encoded ? closed : cmb_fail(host, "%s.png cannot be encoded", name);
}
