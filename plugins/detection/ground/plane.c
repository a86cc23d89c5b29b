/* A plane is linear in disparity, where the noise is even: d = c · (the pixel's ray at depth 1). The fit is
 * least squares with Tukey's weights, whose reach shrinks from round to round. */
#include "plane.h"

enum { SAMPLE_ROWS = 48, SAMPLE_COLUMNS = 25, FEWEST_INLIERS = 100 };
#define NEAREST 6.0 /* m */
#define MOST_TILT (6 * CMB_DEGREE)
#define MOST_LIFT 0.25 /* of the camera's height */

static const double REACHES[] = {0.6, 0.4, 0.25, 0.15, 0.1, 0.1}; /* m above or below the plane */

typedef struct {
    double ray[3], disparity;
} sample;

static double determinant(const double a[3], const double b[3], const double c[3])
{
    return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) +
           a[2] * (b[0] * c[1] - b[1] * c[0]);
}

static size_t take_samples(const cmb_ground *ground, const cmb_raster *disparity, double half_width,
                           double range, sample *samples)
{
    const cmb_camera *camera = &ground->camera;
    size_t count = 0;
    for (int row = 0; row < SAMPLE_ROWS; row++)
        for (int column = 0; column < SAMPLE_COLUMNS; column++) {
            cmb_point point = {cmb_mix(NEAREST, range, row / (SAMPLE_ROWS - 1.0)),
                               cmb_mix(-half_width, half_width, column / (SAMPLE_COLUMNS - 1.0))};
            cmb_point pixel = cmb_ground_to_image(ground, point);
            double u = round(pixel.x), v = round(pixel.y);
            if (!(u >= 0 && v >= 0 && u < disparity->width && v < disparity->height))
                continue;
            samples[count] = (sample){
                {(u - camera->centre_x) / camera->focal_x, (v - camera->centre_y) / camera->focal_y, 1},
                disparity->values[(size_t)v * disparity->width + (size_t)u]};
            count += samples[count].disparity > 0;
        }
    return count;
}

static bool refit(double plane[3], const sample *samples, size_t count, double elevation, double reach)
{
    double normal[3][3] = {{0}}, target[3] = {0};
    size_t inliers = 0;
    for (const sample *at = samples; at < samples + count; at++) {
        double expected = plane[0] * at->ray[0] + plane[1] * at->ray[1] + plane[2];
        double height = elevation * (1 - expected / at->disparity);
        if (fabs(height) >= reach)
            continue;
        inliers++;
        double weight = cmb_square(1 - cmb_square(height / reach));
        for (int i = 0; i < 3; i++) {
            target[i] += weight * at->ray[i] * at->disparity;
            for (int k = 0; k < 3; k++)
                normal[i][k] += weight * at->ray[i] * at->ray[k];
        }
    }
    double whole = determinant(normal[0], normal[1], normal[2]);
    if (inliers < FEWEST_INLIERS || !(whole > 1e-9))
        return false;
    plane[0] = determinant(target, normal[1], normal[2]) / whole;
    plane[1] = determinant(normal[0], target, normal[2]) / whole;
    plane[2] = determinant(normal[0], normal[1], target) / whole;
    return true;
}

bool fit_ground(cmb_ground *ground, const cmb_raster *disparity, double half_width, double range)
{
    sample samples[SAMPLE_ROWS * SAMPLE_COLUMNS];
    size_t count = take_samples(ground, disparity, half_width, range, samples);
    double gain = ground->camera.focal_x * ground->camera.baseline, plane[3];
    for (int i = 0; i < 3; i++)
        plane[i] = -gain / ground->elevation * ground->up[i];
    for (size_t round = 0; round < CMB_COUNT(REACHES); round++)
        if (!refit(plane, samples, count, ground->elevation, REACHES[round]))
            return false;

    double length = sqrt(plane[0] * plane[0] + plane[1] * plane[1] + plane[2] * plane[2]);
    double agreement =
        -(plane[0] * ground->up[0] + plane[1] * ground->up[1] + plane[2] * ground->up[2]) / length;
    if (!(agreement > cos(MOST_TILT) && fabs(gain / length / ground->elevation - 1) < MOST_LIFT))
        return false;
    ground->elevation = gain / length;
    cmb_ground_tilt(ground, (double[]){-plane[0], -plane[1], -plane[2]});
    return true;
}
