#include "mesh.h"
#include "projection.h"

#include <camber/csv.h>
#include <camber/image.h>
#include <camber/plugin.h>

#define COLUMNS "t,image,p11,p12,p13,p14,p21,p22,p23,p24,p31,p32,p33,p34"
static const double LARGEST_NUMBER = 1e15;
static const double HARMLESS_SKEW = 2e-3; /* of the focal length */

typedef struct {
    char *image;
    cmb_camera camera;
    cmb_timed_pose pose;
} view;

typedef struct {
    const char *path, *model_file;
    double spacing;
    cmb_image *left;
    cmb_camera *camera;
    cmb_timed_pose *pose;
    cmb_point_cloud *model;
    view *views;
    size_t count, next;
    bool warned_of_skew;
} player;

static bool read_view(player *self, cmb_csv *table, const char *file, const cmb_host *host)
{
    view it = {.pose.time = cmb_csv_number(table, cmb_csv_column(table, "t"), LARGEST_NUMBER)};
    double rows[12], skew = 0;
    for (int i = 0; i < 12; i++)
        rows[i] = cmb_csv_number(
            table, cmb_csv_column(table, (char[]){'p', (char)('1' + i / 4), (char)('1' + i % 4), 0}),
            LARGEST_NUMBER);
    const char *image = cmb_csv_text(table, cmb_csv_column(table, "image"));
    if (!split_projection(rows, &it.camera, &it.pose.pose, &skew))
        return cmb_error_at(table->error, file, table->line, "the projection of '%.200s' is singular", image);
    if (self->count && !(it.pose.time > self->views[self->count - 1].pose.time))
        return cmb_error_at(table->error, file, table->line, "the time %g is not after the last row's",
                            it.pose.time);
    if (fabs(skew) > HARMLESS_SKEW * it.camera.focal_y && !self->warned_of_skew) {
        cmb_warn(host, "%s:%zu: the projection has a skew of %.3g px, which is left out", file, table->line,
                 skew);
        self->warned_of_skew = true;
    }
    it.image = *image == '/' ? cmb_copy_text(image) : cmb_format("%s/%s", self->path, image);
    CMB_PUSH(self->views, self->count, it);
    host->reads(host, it.image);
    return (*image && cmb_file_exists(it.image)) ||
           cmb_error_at(table->error, file, table->line, "there is no image '%.200s'", image);
}

static cmb_status start(void *state, const cmb_host *host)
{
    player *self = state;
    cmb_error error = {0};
    char *file = cmb_find_in_folder(self->path, "views.csv"),
         *model = cmb_find_in_folder(self->path, self->model_file);
    cmb_csv table;
    for (bool goes_on = cmb_csv_open(&table, file, COLUMNS, &error); goes_on && cmb_csv_next(&table);)
        goes_on = read_view(self, &table, file, host);
    cmb_csv_close(&table);
    if (!self->count)
        cmb_error_record(&error, file, 0, "it lists no view");
    if (!cmb_failed(&error))
        read_model(model, self->spacing, self->model, host, &error);
    free(file);
    free(model);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const player *self = state;
    if (self->next == self->count)
        return CMB_END;
    *time = self->views[self->next].pose.time;
    host->progress(host, (double)self->next / (double)self->count);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    player *self = state;
    const view *now = &self->views[self->next++];
    cmb_error error = {0};
    self->left->name = "";
    if (!cmb_image_read(self->left, now->image, &error))
        return cmb_refuse(host, "%s", error.text);
    *self->camera = now->camera;
    *self->pose = now->pose;
    if (self->next > 1)
        host->withhold(host, self->model);
    return CMB_OK;
}

static void destroy(void *state)
{
    player *self = state;
    for (size_t i = 0; i < self->count; i++)
        free(self->views[i].image);
    free(self->views);
    free(self->left->pixels);
    free_cloud(self->model);
}

CMB_PLUGIN(
    player, "source.views",
    "Plays posed images, after the 3D model that they show. The model's `to_vehicle` leads to its own frame.",
    CMB_PARAMS(CMB_PATH(player, path, CMB_REQUIRED, "a folder with views.csv and the model"),
               CMB_TEXT(player, model_file, "model.ply", "its name there: PLY points or a PLY mesh, or PCD"),
               CMB_REAL(player, spacing, 0.15, 0.001, 10, "m",
                        "between the points that fill a mesh's faces")),
    CMB_OUTPUTS(CMB_PORT(player, left, cmb_image), CMB_PORT(player, camera, cmb_camera),
                CMB_PORT(player, pose, cmb_timed_pose), CMB_PORT(player, model, cmb_point_cloud)),
    .start = start, .advance = advance, .step = step, .destroy = destroy);
