#include "fan.h"

#define MODEL_ELEVATION 1.65 /* m: a fan shows the ground that a camera at this height would see */
#define LOWEST_DIP 0.30      /* m down for a metre ahead, of the last row */
#define ROW_GROWTH 1.7       /* the logarithm of the last row's height over the first's */
#define NEAR_SPAN 0.9        /* m sideways for a metre ahead, of the last row's ends */
#define FAR_SPAN 0.35        /* likewise, of the first row's */
#define HALF_HEIGHT 0.3F     /* m, which FAN_HEIGHT gives as one half */
#define LEAST_AHEAD 1e-3     /* of a ray at depth 1 */
#define MOST_TILT 0.03       /* rad, between a sound mounting and the fitted plane */
enum { SAMPLES = 2 };        /* pixels along each side of a cell */

cmb_ground plane_of_fan(const cmb_ground *fitted)
{
    cmb_ground mounted = cmb_ground_of(&fitted->camera, fitted->width, fitted->height);
    double agreement = 0;
    for (int i = 0; i < 3; i++)
        agreement += mounted.up[i] * fitted->up[i];
    return agreement >= cos(MOST_TILT) ? mounted : *fitted;
}

static double span_at(double down)
{
    return NEAR_SPAN - (NEAR_SPAN - FAR_SPAN) * (1 - down) * (1 - down);
}

cmb_point pixel_to_fan(const cmb_ground *ground, cmb_point pixel)
{
    double ray[3];
    cmb_ground_ray(ground, pixel, ray);
    double ahead = fmax(ray[0], LEAST_AHEAD),
           dip = fmax(0, -ray[2] / ahead * MODEL_ELEVATION / ground->elevation);
    double down = logf((float)(1 + dip / LOWEST_DIP * expm1(ROW_GROWTH))) / ROW_GROWTH;
    return cmb_xy((1 - ray[1] / ahead / span_at(fmin(down, 1))) / 2, down);
}

typedef struct {
    network_picture fan;
    const cmb_image *image;
    const cmb_raster *disparity;
    const cmb_ground *ground;
} sampling;

/* One line of rays, from left to right: the pixel that each meets, or -1, and the ground's disparity there.
 */
typedef struct {
    int pixels[MOST_FAN_COLUMNS * SAMPLES];
    float flat[MOST_FAN_COLUMNS * SAMPLES];
} line;

static void cast_line(line *rays, int count, const cmb_ground *ground, double down)
{
    const cmb_camera *camera = &ground->camera;
    double dip = LOWEST_DIP * expm1(ROW_GROWTH * down) / expm1(ROW_GROWTH) / MODEL_ELEVATION,
           span = span_at(down);
    double scale[3] = {camera->focal_x, camera->focal_y, 1};
    float first[3], step[3], flat = (float)(dip * camera->focal_x * camera->baseline);
    for (int i = 0; i < 3; i++) {
        step[i] = (float)(-2 * span / count * ground->left[i] * scale[i]);
        first[i] =
            (float)((ground->ahead[i] + span * ground->left[i] - dip * ground->elevation * ground->up[i]) *
                    scale[i]) +
            step[i] / 2;
    }
    float centre_x = (float)camera->centre_x + 0.5F, centre_y = (float)camera->centre_y + 0.5F;
    float width = (float)ground->width, height = (float)ground->height;
    for (int i = 0, stride = (int)ground->width; i < count; i++) {
        float nearness = 1 / (first[2] + (float)i * step[2]);
        float u = centre_x + (first[0] + (float)i * step[0]) * nearness;
        float v = centre_y + (first[1] + (float)i * step[1]) * nearness;
        bool seen = (nearness > 0) & (u >= 0) & (v >= 0) & (u < width) & (v < height);
        rays->pixels[i] = (int)(seen ? v : 0) * stride + (int)(seen ? u : -1);
        rays->flat[i] = flat * nearness;
    }
}

static float squashed_height(float elevation, float disparity, float flat)
{
    float rise = elevation * (disparity - flat); /* the height, times the disparity */
    return disparity > 0 ? rise / (fabsf(rise) + HALF_HEIGHT * disparity) : 0;
}

static void fill_row(void *context, size_t row, unsigned worker)
{
    (void)worker;
    const sampling *self = context;
    const float share = 1.0F / (SAMPLES * SAMPLES), elevation = (float)self->ground->elevation;
    const float *disparities = self->disparity ? self->disparity->values : NULL;
    network_picture fan = self->fan;
    line lines[SAMPLES] = {0};
    for (int i = 0; i < SAMPLES; i++)
        cast_line(&lines[i], fan.columns * SAMPLES, self->ground,
                  ((double)row + (i + 0.5) / SAMPLES) / fan.rows);
    float *cell = fan.values + row * fan.columns * FAN_CHANNELS;
    for (int column = 0; column < fan.columns; column++, cell += FAN_CHANNELS) {
        int red = 0, green = 0, blue = 0;
        float height = 0;
        for (const line *rays = lines; rays < lines + SAMPLES; rays++)
            for (int i = column * SAMPLES; i < (column + 1) * SAMPLES; i++) {
                if (rays->pixels[i] < 0)
                    continue;
                const uint8_t *colour = self->image->pixels + 3 * (size_t)rays->pixels[i];
                red += colour[0], green += colour[1], blue += colour[2];
                if (disparities)
                    height += squashed_height(elevation, disparities[rays->pixels[i]], rays->flat[i]);
            }
        cell[FAN_RED] = share / 255 * (float)red;
        cell[FAN_GREEN] = share / 255 * (float)green;
        cell[FAN_BLUE] = share / 255 * (float)blue;
        cell[FAN_HEIGHT] = share * height;
        cell[FAN_STEREO] = disparities ? 1 : 0;
        cell[FAN_ROW] = (float)(2 * row + 1) / (float)fan.rows - 1;
        cell[FAN_COLUMN] = (float)(2 * column + 1) / (float)fan.columns - 1;
    }
}

void fill_fan(network_picture fan, const cmb_image *image, const cmb_raster *disparity,
              const cmb_ground *ground, const cmb_host *host)
{
    host->parallel_for(host, (size_t)fan.rows, fill_row, &(sampling){fan, image, disparity, ground});
}
