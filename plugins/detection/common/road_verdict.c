#include "road_verdict.h"

#include <camber/memory.h>

#define OBSTACLE_MARGIN 0.6 /* m before an obstacle, where its own shadow and wheels hide the road */
enum { STRETCH = 2, VIEW_COLUMNS = CMB_CUE_ROWS * STRETCH }; /* a view's cells are square */
enum { WIDEST_SHADOW = 30, FLANK = 3 };                      /* cells */

/* The labelled road leaves out side roads and much of a junction, so a detector's "no" is worth less than its
 * "yes", and the less the farther off it is. `nearness` runs from 0 to 1. */
static cmb_view_cell verdict(const view_options *options, double road, float visibility, double nearness)
{
    double for_road = road * (1 - options->threshold),
           confidence = for_road / (for_road + (1 - road) * options->threshold);
    double denial = cmb_mix(options->far_reliability, options->reliability, nearness * nearness * nearness);
    return (cmb_view_cell){(float)confidence, visibility,
                           (float)cmb_mix(denial, options->reliability, confidence)};
}

/* Behind something as narrow as a vehicle, the ground is likely what it is on both sides. */
static void bridge_shadows(float *road, float *visibility, const float *seen, double glimpse)
{
    for (int first = FLANK, end; first < CMB_CUE_COLUMNS; first = end + 1) {
        for (end = first; end < CMB_CUE_COLUMNS && visibility[end] < seen[end];)
            end++;
        int left = first - FLANK, right = end - 1 + FLANK;
        if (end - first > WIDEST_SHADOW || right >= CMB_CUE_COLUMNS || visibility[left] == 0 ||
            visibility[right] == 0)
            continue;
        for (int column = first; column < end; column++) {
            road[column] = (float)cmb_mix(road[left], road[right], (double)(column - left) / (right - left));
            visibility[column] = (float)glimpse;
        }
    }
}

void write_view(cmb_road_view *view, const float *road, const float *seen, const float *clearance,
                const view_options *options)
{
    view->corner = cmb_cue_point(CMB_CUE_ROWS - 0.5, CMB_CUE_COLUMNS - 0.5);
    view->resolution = CMB_CUE_WIDTH;
    view->columns = VIEW_COLUMNS;
    view->rows = CMB_CUE_COLUMNS;
    view->count = (size_t)view->columns * view->rows;
    CMB_RESERVE(view->cells, view->count);
    for (int row = 0; row < CMB_CUE_ROWS; row++) {
        int first = row * CMB_CUE_COLUMNS;
        float verdicts[CMB_CUE_COLUMNS], visibility[CMB_CUE_COLUMNS];
        for (int column = 0; column < CMB_CUE_COLUMNS; column++) {
            verdicts[column] = road[first + column];
            visibility[column] =
                clearance && clearance[first + column] < OBSTACLE_MARGIN ? 0 : seen[first + column];
        }
        bridge_shadows(verdicts, visibility, seen + first, options->glimpse);
        for (int column = 0; column < CMB_CUE_COLUMNS; column++) {
            cmb_view_cell *cells = view->cells + (CMB_CUE_COLUMNS - 1 - column) * VIEW_COLUMNS +
                                   (CMB_CUE_ROWS - 1 - row) * STRETCH;
            cells[0] = cells[1] =
                verdict(options, verdicts[column], visibility[column], (row + 1.0) / CMB_CUE_ROWS);
        }
    }
}

typedef struct {
    cmb_raster *raster;
    const float *road;
    const cmb_ground *ground;
    int step;
} drawing;

static void draw_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const drawing *self = context;
    const cmb_raster *raster = self->raster;
    double middle = (self->step - 1) / 2.0, side = cmb_cue_point(0, -0.5).y;
    double first[3], second[3], elevation = self->ground->elevation;
    cmb_ground_ray(self->ground, cmb_xy(middle, (double)row * self->step + middle), first);
    cmb_ground_ray(self->ground, cmb_xy(middle + self->step, (double)row * self->step + middle), second);
    for (size_t column = 0; column < raster->width; column++) {
        double ray[3];
        for (int i = 0; i < 3; i++)
            ray[i] = cmb_mix(first[i], second[i], (int)column);
        /* The last row's verdict stands a little beyond it, for a road that is not quite the plane. */
        bool judged =
            elevation * ray[0] < -ray[2] * 1.5 * CMB_CUE_FAR && elevation * fabs(ray[1]) < -ray[2] * side;
        raster->values[row * raster->width + column] =
            judged ? cmb_cue_sample(self->road, cmb_scale(cmb_xy(ray[0], ray[1]), -elevation / ray[2])) : 0;
    }
}

float *resize_image(cmb_road_image *image, const cmb_ground *ground, int step)
{
    image->raster.name = "road";
    image->raster.high = 1;
    return cmb_raster_resize(&image->raster, (ground->width + step - 1) / step,
                             (ground->height + step - 1) / step);
}

void write_image(cmb_road_image *image, const float *road, const cmb_ground *ground, int step,
                 const cmb_host *host)
{
    resize_image(image, ground, step);
    host->parallel_for(host, image->raster.height, draw_row, &(drawing){&image->raster, road, ground, step});
}
