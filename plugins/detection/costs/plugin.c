/* The network of Rehder, Quehl and Stiller (2017), which scripts/networks/train_routes.py trains.
 * 1. Resample the picture to the network's scale, with north up the rows.
 * 2. Run the network, and write its costs into a grid. */
#include "../common/network/network.h"

#include <camber/grid.h>
#include <camber/msg/flows.h>
#include <camber/plugin.h>

#define PIXEL 0.4    /* m, of the network's input */
#define OUTSIDE 3.0F /* the cost beyond the picture */
enum { PIXELS_A_CELL = 2, MOST_SAMPLES = 16, MOST_CELLS = 1 << 20 };

typedef struct {
    const char *model;
    double weight, indifference;
    const cmb_aerial *aerial;
    cmb_move_costs *costs;
    network *network;
    cmb_extent cells;
} appraiser;

static cmb_status start(void *state, const cmb_host *host)
{
    appraiser *self = state;
    cmb_error error = {0};
    self->network = network_open(self->model, true, &error);
    if (!self->network)
        return cmb_refuse(host, "%s", error.text);
    network_picture input = network_input(self->network);
    if (input.channels != 3 || input.rows || input.columns)
        return cmb_refuse(host, "%s: the network must take a colour picture of any size", self->model);
    float background[CMB_MOVES];
    for (int move = 0; move < CMB_MOVES; move++)
        background[move] = OUTSIDE;
    cmb_grid_init(&self->costs->grid, PIXEL * PIXELS_A_CELL, CMB_MOVES, background);
    return CMB_OK;
}

static cmb_point size_of(const cmb_aerial *aerial)
{
    return cmb_scale(cmb_xy(aerial->image.width, aerial->image.height), aerial->resolution);
}

static cmb_extent cells_under(const cmb_aerial *aerial, double side)
{
    cmb_frame frame = cmb_frame_of(aerial->origin);
    cmb_point size = size_of(aerial),
              corners[] = {frame.origin, cmb_to_world(frame, cmb_xy(size.x, 0)), cmb_to_world(frame, size),
                           cmb_to_world(frame, cmb_xy(0, size.y))};
    cmb_bounds bounds = cmb_bounds_of(corners, CMB_COUNT(corners));
    return (cmb_extent){cmb_cell_of(bounds.low.x, side), cmb_cell_of(bounds.low.y, side),
                        cmb_cell_of(bounds.high.x, side), cmb_cell_of(bounds.high.y, side)};
}

/* Beyond the picture, its nearest pixel. */
static const uint8_t *colour_at(const cmb_aerial *aerial, cmb_point local)
{
    const cmb_image *image = &aerial->image;
    size_t column = (size_t)cmb_clamp(local.x / aerial->resolution, 0, image->width - 1);
    size_t row = image->height - 1 - (size_t)cmb_clamp(local.y / aerial->resolution, 0, image->height - 1);
    return image->pixels + 3 * (row * image->width + column);
}

static void fill_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const appraiser *self = context;
    network_picture input = network_input(self->network);
    cmb_frame frame = cmb_frame_of(self->aerial->origin);
    int samples = (int)cmb_clamp(round(PIXEL / self->aerial->resolution), 1, MOST_SAMPLES);
    for (int column = 0; column < input.columns; column++) {
        cmb_point corner = {(double)(self->cells.west * PIXELS_A_CELL + column),
                            (double)(self->cells.south * PIXELS_A_CELL + (int64_t)row)};
        int sums[3] = {0};
        for (int i = 0; i < samples; i++)
            for (int j = 0; j < samples; j++) {
                cmb_point place = cmb_add(corner, cmb_xy((j + 0.5) / samples, (i + 0.5) / samples));
                const uint8_t *colour = colour_at(self->aerial, cmb_to_local(frame, cmb_scale(place, PIXEL)));
                sums[0] += colour[0], sums[1] += colour[1], sums[2] += colour[2];
            }
        for (int i = 0; i < 3; i++)
            input.values[3 * (row * input.columns + column) + i] =
                (float)sums[i] / (float)(255 * samples * samples);
    }
}

static void write_costs(const appraiser *self, network_picture output)
{
    cmb_grid *grid = &self->costs->grid;
    cmb_frame frame = cmb_frame_of(self->aerial->origin);
    cmb_bounds picture = {{0, 0}, size_of(self->aerial)};
    const float *costs = output.values;
    for (int64_t y = self->cells.south; y <= self->cells.north; y++)
        for (int64_t x = self->cells.west; x <= self->cells.east; x++, costs += CMB_MOVES) {
            cmb_point local = cmb_to_local(frame, cmb_cell_centre(x, y, grid->resolution));
            if (!cmb_bounds_near(picture, (cmb_bounds){local, local}, grid->resolution))
                continue;
            cmb_tile *tile = cmb_grid_touch(grid, cmb_tile_of(x), cmb_tile_of(y));
            for (size_t move = 0; move < CMB_MOVES; move++)
                cmb_tile_layer(tile, move)[cmb_place_in_tile(x, y)] =
                    1 + (float)(self->weight * fmax(0, costs[move] - self->indifference));
        }
}

static cmb_status step(void *state, const cmb_host *host)
{
    appraiser *self = state;
    const cmb_image *image = &self->aerial->image;
    if (!image->size || image->size != (size_t)3 * image->width * image->height ||
        !(self->aerial->resolution > 0))
        return cmb_refuse(host, "the aerial picture is empty, is not in colour, or has no resolution");
    self->cells = cells_under(self->aerial, self->costs->grid.resolution);
    int64_t rows = self->cells.north - self->cells.south + 1,
            columns = self->cells.east - self->cells.west + 1;
    if ((double)rows * (double)columns > MOST_CELLS)
        return cmb_refuse(
            host,
            "the aerial picture spans %.0f x %.0f m, which is too much; is its resolution in metres a pixel?",
            size_of(self->aerial).x, size_of(self->aerial).y);
    cmb_error error = {0};
    if (!network_plan(self->network, (int)rows * PIXELS_A_CELL, (int)columns * PIXELS_A_CELL, host->threads,
                      &error))
        return cmb_refuse(host, "%s", error.text);
    network_picture output = network_output(self->network);
    if (output.channels != CMB_MOVES || output.rows != rows || output.columns != columns)
        return cmb_refuse(host, "%s: the output is %d x %d x %d, not %d costs at half the input's size",
                          self->model, output.channels, output.rows, output.columns, CMB_MOVES);
    host->parallel_for(host, (size_t)rows * PIXELS_A_CELL, fill_row, self);
    if (!network_run(self->network, host))
        return cmb_fail(host, "%s: the output is not finite", self->model);
    write_costs(self, output);
    return CMB_OK;
}

static void destroy(void *state)
{
    appraiser *self = state;
    network_close(self->network);
    cmb_grid_free(&self->costs->grid);
}

CMB_PLUGIN(appraiser, "detection.costs",
           "What each move costs, by a network that has learnt from people's paths in aerial pictures.",
           CMB_PARAMS(CMB_PATH(appraiser, model, "models/routes.onnx",
                               "as scripts/networks/train_routes.py writes it"),
                      CMB_REAL(appraiser, indifference, 1.7, 1, 10, "",
                               "the network's cost up to which all ground is alike"),
                      CMB_REAL(appraiser, weight, 1, 0, 10, "", "of its cost above that")),
           CMB_INPUTS(CMB_PORT(appraiser, aerial, cmb_aerial)),
           CMB_OUTPUTS(CMB_PORT(appraiser, costs, cmb_move_costs)), .start = start, .step = step,
           .destroy = destroy);
