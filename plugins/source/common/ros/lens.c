/* A rectified pixel's ray is P's, turned back by R; the lens distorts it, and K makes it a raw pixel. The
 * models are those of sensor_msgs/distortion_models: Brown and Conrady's, and Kannala and Brandt's. */
#include "lens.h"

#include <camber/geometry.h>
#include <camber/reflect.h>

enum { CHANNELS = 3, WHOLE = 256 };
static const double LARGEST_NUMBER = 1e9, LEAST_FOCAL = 1e-3;

static void resample(ros_calibration *lens, cmb_point offset, cmb_point factor)
{
    double *rows[] = {lens->k, lens->p};
    for (size_t i = 0, length = 3; i < 2; i++, length++) {
        rows[i][2] -= offset.x;
        rows[i][length + 2] -= offset.y;
        for (size_t column = 0; column < length; column++) {
            rows[i][column] *= factor.x;
            rows[i][length + column] *= factor.y;
        }
    }
    lens->width *= factor.x;
    lens->height *= factor.y;
}

bool ros_read_calibration(ros_value info, ros_calibration *calibration, cmb_error *error)
{
    const char *model = ros_text(info, "distortion_model");
    ros_calibration lens = {(double)ros_size(info, ros_size(info, "roi.width") ? "roi.width" : "width"),
                            (double)ros_size(info, ros_size(info, "roi.height") ? "roi.height" : "height"),
                            .is_fisheye = cmb_choice_index("equidistant|fisheye|kannala_brandt", model) >= 0};
    ros_numbers(info, "k", lens.k, CMB_COUNT(lens.k));
    ros_numbers(info, "r", lens.r, CMB_COUNT(lens.r));
    ros_numbers(info, "p", lens.p, CMB_COUNT(lens.p));
    ros_numbers(info, "d", lens.d, CMB_COUNT(lens.d));
    bool has_k = lens.k[0] > 0, has_p = lens.p[0] > 0, has_r = lens.r[0] != 0;
    double sum = 0;
    for (size_t i = 0; i < CMB_COUNT(lens.k); i++) {
        double *in_p = &lens.p[i / 3 * 4 + i % 3];
        *in_p = has_p ? *in_p : lens.k[i];
        lens.k[i] = has_k ? lens.k[i] : *in_p;
        lens.r[i] = has_r ? lens.r[i] : i % 4 == 0;
        sum += fabs(*in_p) + fabs(lens.k[i]) + fabs(lens.r[i]) + fabs(lens.d[i % CMB_COUNT(lens.d)]);
    }
    if (!(lens.p[0] > LEAST_FOCAL && lens.p[5] > LEAST_FOCAL && sum + fabs(lens.p[3]) < LARGEST_NUMBER))
        return cmb_error_at(error, NULL, 0, "the camera is not calibrated");
    resample(&lens, cmb_xy((double)ros_size(info, "roi.x_offset"), (double)ros_size(info, "roi.y_offset")),
             cmb_xy(1 / fmax(1, (double)ros_size(info, "binning_x")),
                    1 / fmax(1, (double)ros_size(info, "binning_y"))));
    *calibration = lens;
    return true;
}

ros_calibration ros_scaled_calibration(const ros_lens *lens)
{
    ros_calibration scaled = lens->given;
    if (lens->scale > 0)
        resample(&scaled, cmb_xy(0, 0), cmb_xy(lens->scale, lens->scale));
    return scaled;
}

static cmb_point distorted(const ros_calibration *lens, cmb_point ray)
{
    const double *d = lens->d;
    double r2 = cmb_dot(ray, ray);
    if (lens->is_fisheye != 0) {
        double radius = fmax(sqrt(r2), 1e-12), angle = atan(radius), a2 = angle * angle;
        return cmb_scale(ray, angle * (1 + a2 * (d[0] + a2 * (d[1] + a2 * (d[2] + a2 * d[3])))) / radius);
    }
    double radial = (1 + r2 * (d[0] + r2 * (d[1] + r2 * d[4]))) / (1 + r2 * (d[5] + r2 * (d[6] + r2 * d[7])));
    return cmb_xy(ray.x * radial + 2 * d[2] * ray.x * ray.y + d[3] * (r2 + 2 * ray.x * ray.x),
                  ray.y * radial + 2 * d[3] * ray.x * ray.y + d[2] * (r2 + 2 * ray.y * ray.y));
}

static ros_pixel_source source_of(const ros_calibration *lens, double column, double row)
{
    const double *p = lens->p, *r = lens->r, *k = lens->k;
    double x = (column - p[2]) / p[0], y = (row - p[6]) / p[5], depth = r[2] * x + r[5] * y + r[8];
    cmb_point ray =
        distorted(lens, cmb_xy((r[0] * x + r[3] * y + r[6]) / depth, (r[1] * x + r[4] * y + r[7]) / depth));
    double u = k[0] * ray.x + k[2], v = k[4] * ray.y + k[5];
    if (!(depth > 0 && u > -0.5 && v > -0.5 && u < lens->width - 0.5 && v < lens->height - 0.5))
        return (ros_pixel_source){.offset = UINT32_MAX};
    double left = cmb_clamp(floor(u), 0, lens->width - 2), top = cmb_clamp(floor(v), 0, lens->height - 2);
    return (ros_pixel_source){(uint32_t)(top * lens->width + left),
                              (uint16_t)(cmb_clamp(u - left, 0, 1) * WHOLE + 0.5),
                              (uint16_t)(cmb_clamp(v - top, 0, 1) * WHOLE + 0.5)};
}

static bool changes_nothing(const ros_calibration *lens)
{
    double change = lens->is_fisheye;
    for (size_t i = 0; i < CMB_COUNT(lens->k); i++)
        change += fabs(lens->k[i] - lens->p[i / 3 * 4 + i % 3]) * (i < 6) + fabs(lens->r[i] - (i % 4 == 0)) +
                  fabs(lens->d[i % CMB_COUNT(lens->d)]);
    return change < 1e-6;
}

void ros_rectify(ros_rectifier *self, const ros_lens *lens, cmb_image *image)
{
    ros_calibration wanted = ros_scaled_calibration(lens);
    size_t width = image->width, count = width * image->height, row = width * CHANNELS;
    wanted.width = image->width;
    wanted.height = image->height;
    if (width < 2 || image->height < 2 || changes_nothing(&wanted))
        return;
    if (memcmp((const char *)&wanted, (const char *)&self->made_for, sizeof wanted) != 0) {
        self->made_for = wanted;
        ros_pixel_source *source = CMB_RESERVE(self->sources, count);
        for (uint32_t y = 0; y < image->height; y++)
            for (uint32_t x = 0; x < image->width; x++)
                *source++ = source_of(&wanted, x, y);
    }
    uint8_t *raw = image->pixels, *to = memset(CMB_RESERVE(self->spare.data, image->size), 0, image->size);
    for (size_t i = 0; i < count; i++) {
        ros_pixel_source source = self->sources[i];
        for (size_t channel = 0; source.offset != UINT32_MAX && channel < CHANNELS; channel++) {
            const uint8_t *at = raw + (size_t)source.offset * CHANNELS + channel;
            int upper = at[0] * (WHOLE - source.right) + at[CHANNELS] * source.right;
            int lower = at[row] * (WHOLE - source.right) + at[row + CHANNELS] * source.right;
            to[i * CHANNELS + channel] =
                (uint8_t)((upper * (WHOLE - source.down) + lower * source.down + WHOLE * WHOLE / 2) /
                          (WHOLE * WHOLE));
        }
    }
    image->pixels = to;
    self->spare.data = raw;
}
