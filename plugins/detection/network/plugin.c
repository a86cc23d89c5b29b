/* 1. Make the network's input: the fan if it has the fan's channels, or else the resized picture.
 * 2. Run it, and take the log-odds of road from its output.
 * 3. Look up each cell of the ground in those: a cue for the trees, and a verdict of its own. */
#include "../common/road_verdict.h"
#include "fan.h"
#include "infer.h"
#include "picture.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>

#define CUE_RANGE 8 /* log-odds either way, that a classifier resolves */

typedef struct {
    const char *model;
    int width, height, road_class, image_step;
    bool xnnpack;
    picture_options picture;
    view_options trust;
    const cmb_image *left;
    const cmb_ground *ground;
    const cmb_disparity *disparity;
    const cmb_ego *ego;
    cmb_messages cues;
    cmb_road_view *view;
    cmb_road_image *image;
    cmb_cue *cue;

    network *network;
    bool takes_fan;
    int rows, columns; /* of its input; 0 for the picture's own */
    cmb_ground fan_plane;
    cmb_raster log_odds;
    float *evidence, seen[CMB_CUE_CELLS], road[CMB_CUE_CELLS];
} detector;

static cmb_status configure(void *state, const cmb_host *host)
{
    const picture_options *picture = &((detector *)state)->picture;
    if (picture->mean.count == 2 || picture->deviation.count == 2)
        return cmb_refuse(host, "mean and deviation each take one number, or three");
    for (size_t i = 0; i < picture->deviation.count; i++)
        if (!(picture->deviation.items[i] > 0))
            return cmb_refuse(host, "a deviation must be above 0");
    return CMB_OK;
}

static cmb_status plan(detector *self, int rows, int columns, const cmb_host *host)
{
    cmb_error error = {0};
    if (!network_plan(self->network, rows, columns, host->threads, &error))
        return cmb_refuse(host, "%s", error.text);
    int classes = network_output(self->network).channels;
    if (self->road_class >= classes || (self->road_class < 0 && classes > 2))
        return cmb_refuse(host, "%s: the network has %d classes, so set road_class to one of 0 to %d",
                          self->model, classes, classes - 1);
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    detector *self = state;
    cmb_error error = {0};
    self->evidence = cmb_cue_add(self->cue, NETWORK_LAYER, -CUE_RANGE, CUE_RANGE);
    self->network = network_open(self->model, self->xnnpack, &error);
    if (!self->network)
        return cmb_refuse(host, "%s", error.text);
    network_picture wanted = network_input(self->network);
    self->takes_fan = wanted.channels == FAN_CHANNELS;
    self->rows = self->height ? self->height : wanted.rows;
    self->columns = self->width ? self->width : wanted.columns;
    if (!self->takes_fan && wanted.channels != 1 && wanted.channels != 3)
        return cmb_refuse(host,
                          "%s: the input has %d channels, not 1 for grey, 3 for colour or %d for the fan",
                          self->model, wanted.channels, FAN_CHANNELS);
    if ((wanted.rows && wanted.rows != self->rows) || (wanted.columns && wanted.columns != self->columns))
        return cmb_refuse(
            host,
            "%s: the input is fixed at %d x %d pixels, so it does not take a width and height of %d x %d",
            self->model, wanted.columns, wanted.rows, self->columns, self->rows);
    if (self->takes_fan && (!self->rows || !self->columns || self->columns > MOST_FAN_COLUMNS))
        return cmb_refuse(host, "%s: a fan needs a height, and a width of at most %d", self->model,
                          MOST_FAN_COLUMNS);
    return self->rows && self->columns ? plan(self, self->rows, self->columns, host) : CMB_OK;
}

static double rows_cut_off(const detector *self)
{
    return floor(self->picture.top * self->left->height);
}

/* In the network's output, as shares of its width and height. */
static cmb_point pixel_to_place(const detector *self, cmb_point pixel)
{
    if (self->takes_fan)
        return pixel_to_fan(&self->fan_plane, pixel);
    double top = rows_cut_off(self);
    return cmb_xy((pixel.x + 0.5) / self->left->width, (pixel.y + 0.5 - top) / (self->left->height - top));
}

static void fill_input(detector *self, const cmb_host *host)
{
    network_picture input = network_input(self->network);
    const cmb_ground *ground = self->ground;
    self->fan_plane = plane_of_fan(ground);
    if (self->takes_fan)
        fill_fan(input, self->left,
                 cmb_disparity_fits(self->disparity, ground) ? &self->disparity->raster : NULL,
                 &self->fan_plane, host);
    else
        fill_picture(input, self->left, &self->picture, host);
}

static void look_up_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const detector *self = context;
    for (int column = 0; column < CMB_CUE_COLUMNS; column++) {
        cmb_point place =
            pixel_to_place(self, cmb_ground_to_image(self->ground, cmb_cue_point((double)row, column)));
        self->evidence[row * CMB_CUE_COLUMNS + column] = place.y < 0 ? 0 : sample_at(&self->log_odds, place);
    }
}

static float probability(float log_odds)
{
    return 1 / (1 + expf(-log_odds));
}

static void draw_picture_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const detector *self = context;
    const cmb_raster *raster = &self->image->raster;
    for (size_t column = 0; column < raster->width; column++) {
        cmb_point place = pixel_to_place(self, cmb_xy(((double)column + 0.5) * self->image_step - 0.5,
                                                      ((double)row + 0.5) * self->image_step - 0.5));
        raster->values[row * raster->width + column] =
            place.y < 0 ? 0 : probability(sample_at(&self->log_odds, place));
    }
}

static void write_verdict(detector *self, const cmb_host *host)
{
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++)
        self->road[cell] = probability(self->evidence[cell]);
    if (host->is_read(host, self->view)) {
        cmb_cue_seen(self->ground, self->seen);
        self->view->sensor = cmb_ground_pose(self->ground, self->ego ? self->ego->pose : (cmb_pose){0});
        write_view(self->view, self->road, self->seen, cmb_cues_layer(self->cues, "clearance"), &self->trust);
    } else {
        host->withhold(host, self->view);
    }
    if (!host->is_read(host, self->image)) {
        host->withhold(host, self->image);
    } else if (self->takes_fan) {
        write_image(self->image, self->road, self->ground, self->image_step, host);
    } else {
        resize_image(self->image, self->ground, self->image_step);
        host->parallel_for(host, self->image->raster.height, draw_picture_row, self);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    detector *self = state;
    if (!host->fresh(host, self->ground)) /* the ego has moved on from an old picture */
        return CMB_IDLE;
    cmb_status status = cmb_cue_check_image(self->left, self->ground, host);
    if (status == CMB_OK)
        status = plan(self, self->rows ? self->rows : (int)(self->left->height - rows_cut_off(self)),
                      self->columns ? self->columns : (int)self->left->width, host);
    if (status != CMB_OK)
        return status;
    fill_input(self, host);
    if (!network_run(self->network, host))
        return cmb_fail(host, "%s: the output for frame %s is not finite", self->model,
                        self->left->name ? self->left->name : "");

    network_picture output = network_output(self->network);
    road_log_odds(cmb_raster_resize(&self->log_odds, (uint32_t)output.columns, (uint32_t)output.rows), output,
                  self->road_class < 0 ? output.channels - 1 : self->road_class,
                  network_gives_probabilities(self->network));
    host->parallel_for(host, CMB_CUE_ROWS, look_up_row, self);
    write_verdict(self, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    detector *self = state;
    network_close(self->network);
    cmb_cue_free(self->cue);
    free(self->log_odds.values);
    free(self->view->cells);
    free(self->image->raster.values);
}

CMB_PLUGIN(detector, "detection.network",
           "Road confidence by a segmentation network from an ONNX file; also a cue.",
           CMB_PARAMS(CMB_PATH(detector, model, "models/road.onnx", "as torch.onnx.export writes it"),
                      CMB_INT(detector, width, 0, 0, 8192, "px",
                              "of its input; 0 for the file's, or else the picture's"),
                      CMB_INT(detector, height, 0, 0, 8192, "px", "likewise"),
                      CMB_REAL(detector, picture.top, 0, 0, 0.9, "",
                               "the share of the picture that is cut off above"),
                      CMB_CHOICE(detector, picture.order, "rgb", "rgb|bgr", "of the input's channels"),
                      CMB_REAL(detector, picture.scale, 1 / 255.0, 1e-6, 1e3, "",
                               "the input is (scale × byte − mean) / deviation"),
                      CMB_REALS(detector, picture.mean, "0", 1, 3, "", "for all channels, or for each"),
                      CMB_REALS(detector, picture.deviation, "1", 1, 3, "", "likewise"),
                      CMB_INT(detector, road_class, -1, -1, 65535, "",
                              "the output's channel, from 0; -1 for the last of one or two"),
                      CMB_FLAG(detector, xnnpack, true,
                               "multiply by that library, if it is built in; else by Camber's own loops"),
                      VERDICT_PARAMS(detector)),
           CMB_INPUTS(CMB_PORT(detector, left, cmb_image), CMB_PORT(detector, ground, cmb_ground),
                      CMB_OPTIONAL(detector, disparity, cmb_disparity), CMB_OPTIONAL(detector, ego, cmb_ego),
                      CMB_MANY(detector, cues, cmb_cue)),
           CMB_OUTPUTS(CMB_PORT(detector, view, cmb_road_view), CMB_PORT(detector, image, cmb_road_image),
                       CMB_PORT(detector, cue, cmb_cue)),
           CMB_FUNCTIONS(CMB_FUNCTION("infer", infer, inference, planes, "A network's raw output.")),
           .configure = configure, .start = start, .step = step, .destroy = destroy);
