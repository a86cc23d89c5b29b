/* Between the image and the ground's plane. */
#include <camber/cue.h>

#define NEAREST_DEPTH 1e-3 /* m; a point behind the camera lands far outside the image */

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void normalise(double unit[3], const double vector[3])
{
    double length = sqrt(dot(vector, vector));
    for (int i = 0; i < 3; i++)
        unit[i] = vector[i] / length;
}

void cmb_ground_tilt(cmb_ground *ground, const double up[3])
{
    normalise(ground->up, up);
    const double *z = ground->up, *x = ground->ahead;
    double rise = dot(x, z);
    normalise(ground->ahead, (double[]){x[0] - rise * z[0], x[1] - rise * z[1], x[2] - rise * z[2]});
    for (int i = 0; i < 3; i++)
        ground->left[i] = z[(i + 1) % 3] * x[(i + 2) % 3] - z[(i + 2) % 3] * x[(i + 1) % 3];
}

cmb_ground cmb_ground_of(const cmb_camera *camera, uint32_t width, uint32_t height)
{
    const double *mount = camera->to_vehicle;
    cmb_ground ground = {.camera = *camera, .width = width, .height = height, .elevation = mount[11]};
    ground.foot = (cmb_pose){mount[3], mount[7], 0};
    for (int i = 0; i < 3; i++)
        ground.ahead[i] = mount[i];
    cmb_ground_tilt(&ground, mount + 8);
    return ground;
}

cmb_point cmb_ground_to_image(const cmb_ground *ground, cmb_point point)
{
    double seen[3];
    for (int i = 0; i < 3; i++)
        seen[i] = point.x * ground->ahead[i] + point.y * ground->left[i] - ground->elevation * ground->up[i];
    double scale = 1 / (seen[2] > NEAREST_DEPTH ? seen[2] : NEAREST_DEPTH);
    return cmb_xy(ground->camera.centre_x + ground->camera.focal_x * seen[0] * scale,
                  ground->camera.centre_y + ground->camera.focal_y * seen[1] * scale);
}

void cmb_ground_ray(const cmb_ground *ground, cmb_point pixel, double ray[3])
{
    const cmb_camera *camera = &ground->camera;
    double sight[3] = {(pixel.x - camera->centre_x) / camera->focal_x,
                       (pixel.y - camera->centre_y) / camera->focal_y, 1};
    ray[0] = dot(sight, ground->ahead);
    ray[1] = dot(sight, ground->left);
    ray[2] = dot(sight, ground->up);
}

bool cmb_image_to_ground(const cmb_ground *ground, cmb_point pixel, cmb_point *point)
{
    double ray[3];
    cmb_ground_ray(ground, pixel, ray);
    if (!(ray[2] < 0))
        return false;
    *point = cmb_scale(cmb_xy(ray[0], ray[1]), -ground->elevation / ray[2]);
    return true;
}
