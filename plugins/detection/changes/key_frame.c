#include "key_frame.h"

#include <camber/memory.h>

static const double NEAREST_DEPTH = 0.5; /* m */
static const double CHI_SQUARED = 11.82; /* of two degrees of freedom, at 99.73 % */
static const double WIDEST_REACH = 8;    /* px */

static void shrink(plane *self, const cmb_image *image, size_t factor, size_t channel)
{
    plane_resize(self, (int)(image->width / factor), (int)(image->height / factor));
    for (int y = 0; y < self->height; y++)
        for (size_t x = 0; x < (size_t)self->width; x++) {
            unsigned sum = 0;
            for (size_t row = (size_t)y * factor; row < (size_t)(y + 1) * factor; row++)
                for (size_t column = x * factor; column < (x + 1) * factor; column++)
                    sum += image->pixels[(row * image->width + column) * image->channels + channel];
            plane_row(self, y)[x] = (float)sum / (float)(factor * factor);
        }
    plane_fill_rim(self);
}

void key_frame_take(key_frame *self, const cmb_image *image, const cmb_camera *camera, cmb_rigid eye,
                    int width)
{
    const double factor = fmin(ceil(image->width / (double)width), image->height), offset = (factor - 1) / 2;
    for (size_t i = 0; i < COLOURS; i++)
        shrink(&self->colours[i], image, (size_t)factor, i % image->channels);
    const plane *first = self->colours;
    plane_resize(&self->grey, first->width, first->height);
    for (int y = 0; y < first->height; y++)
        for (int x = 0; x < first->width; x++)
            plane_row(&self->grey, y)[x] =
                (plane_row(first, y)[x] + plane_row(first + 1, y)[x] + plane_row(first + 2, y)[x]) / COLOURS;
    plane_fill_rim(&self->grey);
    self->eye = eye;
    self->lens = (cmb_lens){(uint32_t)first->width,
                            (uint32_t)first->height,
                            camera->focal_x / factor,
                            camera->focal_y / factor,
                            (camera->centre_x - offset) / factor,
                            (camera->centre_y - offset) / factor,
                            .to_vehicle = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}};
}

static void draw_point(key_frame *self, cmb_vector local, double voxel)
{
    const cmb_lens *lens = &self->lens;
    double nearness = 1 / local.z, half = voxel * nearness * lens->focal_x / 2 + 0.5;
    double u = lens->centre_x + lens->focal_x * local.x * nearness,
           v = lens->centre_y + lens->focal_y * local.y * nearness;
    size_t left = (size_t)cmb_clamp(u - half + 1, 0, lens->width),
           right = (size_t)cmb_clamp(u + half + 1, 0, lens->width);
    size_t top = (size_t)cmb_clamp(v - half + 1, 0, lens->height),
           bottom = (size_t)cmb_clamp(v + half + 1, 0, lens->height);
    for (size_t y = top; y < bottom && left < right; y++)
        for (float *at = self->nearness + y * lens->width + left, *end = at + (right - left); at < end; at++)
            *at = *at > (float)nearness ? *at : (float)nearness;
}

void key_frame_draw_model(key_frame *self, const cmb_point_cloud *model, double voxel)
{
    CMB_RESERVE_ZEROED(self->nearness, (size_t)self->lens.width * self->lens.height);
    cmb_rigid frame = cmb_rigid_of_rows(model->to_vehicle);
    for (size_t i = 0; i < cmb_point_count(model); i++) {
        const float *at = model->values + i * CMB_POINT_VALUES;
        cmb_vector local =
            cmb_turned_back(&self->eye, cmb_plus(cmb_placed(&frame, (cmb_vector){at[0], at[1], at[2]}), -1,
                                                 self->eye.origin));
        if (local.z > NEAREST_DEPTH && cmb_dot3(local, local) < INFINITY)
            draw_point(self, local, voxel);
    }
}

void key_frame_free(key_frame *self)
{
    for (int i = 0; i < COLOURS; i++)
        plane_free(&self->colours[i]);
    plane_free(&self->grey);
    free(self->nearness);
}

cmb_vector ray_through(const key_frame *self, cmb_point pixel)
{
    const cmb_lens *lens = &self->lens;
    return cmb_turned(&self->eye, (cmb_vector){(pixel.x - lens->centre_x) / lens->focal_x,
                                               (pixel.y - lens->centre_y) / lens->focal_y, 1});
}

static cmb_vector projected(const key_frame *self, cmb_vector direction)
{
    const cmb_lens *lens = &self->lens;
    cmb_vector local = cmb_turned_back(&self->eye, direction);
    return (cmb_vector){lens->focal_x * local.x + lens->centre_x * local.z,
                        lens->focal_y * local.y + lens->centre_y * local.z, local.z};
}

transfer transfer_between(const key_frame *from, const key_frame *to)
{
    return (transfer){projected(to, cmb_times(1 / from->lens.focal_x, from->eye.axes[0])),
                      projected(to, cmb_times(1 / from->lens.focal_y, from->eye.axes[1])),
                      projected(to, ray_through(from, cmb_xy(0, 0))),
                      projected(to, cmb_plus(from->eye.origin, -1, to->eye.origin))};
}

double pose_reach(const key_frame *self, double nearness, const change_settings *settings)
{
    double reach =
        self->lens.focal_x *
        sqrt(CHI_SQUARED * (cmb_square(settings->turn_sigma) + cmb_square(settings->place_sigma * nearness)));
    return reach < WIDEST_REACH ? reach : WIDEST_REACH;
}
