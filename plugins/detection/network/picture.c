#include "picture.h"

#define SUREST 15.0F /* log-odds, beyond which a float cannot tell the probability from 1 */

static const double grey_weights[3] = {0.299, 0.587, 0.114}; /* ITU-R BT.601 */

typedef struct {
    network_picture input;
    const cmb_image *image;
    const picture_options *options;
} resizing;

/* The pixels [first, end) that a triangle of that half width covers. */
typedef struct {
    int first, end;
    double middle, reach;
} footprint;

static footprint footprint_of(int index, int count, double from, double to)
{
    double size = (to - from) / count, middle = from + (index + 0.5) * size, reach = fmax(size, 1);
    return (footprint){(int)fmax(middle - reach + 0.5, from), (int)fmin(middle + reach + 0.5, to), middle,
                       reach};
}

static double weight_in(footprint area, int pixel)
{
    double weight = 1 - fabs(pixel + 0.5 - area.middle) / area.reach;
    return weight > 0 ? weight : 0;
}

/* Bilinear with antialiasing, as Pillow and torchvision resize. */
static void fill_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const resizing *self = context;
    const cmb_image *image = self->image;
    const picture_options *options = self->options;
    network_picture input = self->input;
    footprint down = footprint_of((int)row, input.rows, floor(options->top * image->height), image->height);
    for (int column = 0; column < input.columns; column++) {
        footprint across = footprint_of(column, input.columns, 0, image->width);
        double colour[3] = {0}, total = 0, grey = 0;
        for (int v = down.first; v < down.end; v++)
            for (int u = across.first; u < across.end; u++) {
                double weight = weight_in(down, v) * weight_in(across, u);
                for (int i = 0; i < 3; i++)
                    colour[i] += weight * image->pixels[3 * ((size_t)v * image->width + u) + i];
                total += weight;
            }
        for (int i = 0; i < 3; i++)
            grey += grey_weights[i] * colour[i];
        float *pixel = input.values + (row * input.columns + column) * input.channels;
        for (size_t i = 0; i < (size_t)input.channels; i++) {
            double value = (input.channels == 1 ? grey : colour[options->order == BGR ? 2 - i : i]) / total;
            pixel[i] = (float)((value * options->scale - options->mean.items[i % options->mean.count]) /
                               options->deviation.items[i % options->deviation.count]);
        }
    }
}

void fill_picture(network_picture input, const cmb_image *image, const picture_options *options,
                  const cmb_host *host)
{
    host->parallel_for(host, (size_t)input.rows, fill_row, &(resizing){input, image, options});
}

static float log_odds_of(const float *scores, int classes, int road_class, bool are_probabilities)
{
    float road = scores[road_class], others = 0;
    if (are_probabilities)
        return road <= 0 ? -SUREST : road >= 1 ? SUREST : logf(road / (1 - road));
    for (int i = 0; i < classes; i++)
        others += i == road_class ? 0 : expf(scores[i] - road);
    return classes == 1 ? road : -logf(others);
}

void road_log_odds(float *log_odds, network_picture output, int road_class, bool are_probabilities)
{
    for (size_t i = 0; i < (size_t)output.rows * output.columns; i++)
        log_odds[i] = (float)cmb_clamp(
            log_odds_of(output.values + i * output.channels, output.channels, road_class, are_probabilities),
            -SUREST, SUREST);
}

float sample_at(const cmb_raster *raster, cmb_point share)
{
    double x = cmb_clamp(share.x * raster->width - 0.5, 0, raster->width - 1);
    double y = cmb_clamp(share.y * raster->height - 0.5, 0, raster->height - 1);
    size_t column = (size_t)x, row = (size_t)y, right = column + 1 < raster->width;
    const float *above = raster->values + row * raster->width + column;
    const float *below = above + (row + 1 < raster->height ? raster->width : 0);
    x -= (double)column;
    return (float)cmb_mix(cmb_mix(above[0], above[right], x), cmb_mix(below[0], below[right], x),
                          y - (double)row);
}
