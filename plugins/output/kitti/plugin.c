#include <camber/benchmark_view.h>
#include <camber/geometry.h>
#include <camber/image.h>
#include <camber/memory.h>
#include <camber/msg/vision.h>
#include <camber/plugin.h>
#include <limits.h>

typedef struct {
    const cmb_image *left;
    const cmb_camera *camera;
    const cmb_road_image *road;
    const cmb_disparity *disparity;
    float view[CMB_BENCHMARK_CELLS];
    uint8_t greys[CMB_BENCHMARK_CELLS];
    uint16_t *steps;
} submission;

static cmb_status write_png(const cmb_host *host, const char *name, const void *pixels, uint32_t width,
                            uint32_t height, uint32_t bits)
{
    FILE *file = host->create(host, name);
    if (!file)
        return CMB_FAILED;
    bool encoded = cmb_png_write(file, pixels, width, height, 1, bits);
    cmb_status status = host->close(host, file);
    return encoded || status != CMB_OK ? status : cmb_fail(host, "%s: cannot encode the image", name);
}

static cmb_status write_road(submission *self, const cmb_host *host)
{
    cmb_benchmark_view(&self->road->raster, self->camera, self->left->width, self->left->height, 0,
                       self->view);
    for (size_t i = 0; i < CMB_BENCHMARK_CELLS; i++)
        self->greys[i] = cmb_confidence_step(self->view[i]);

    /* The benchmark wants um_000000 as um_road_000000. */
    const char *frame = self->left->name;
    int category = frame[0] == 'u' && strchr(frame, '_') ? (int)strcspn(frame, "_") : 0;
    char name[PATH_MAX];
    snprintf(name, sizeof name, "bev/%.*s%s%s.png", category, frame, category ? "_road" : "",
             frame + category);
    return write_png(host, name, self->greys, CMB_BENCHMARK_COLUMNS, CMB_BENCHMARK_ROWS, 8);
}

static cmb_status write_disparity(submission *self, const cmb_host *host)
{
    const cmb_raster *raster = &self->disparity->raster;
    if (!raster->count)
        return cmb_refuse(host, "frame %s has no right image, and so no disparity", self->left->name);
    CMB_RESERVE(self->steps, raster->count);
    for (size_t i = 0; i < raster->count; i++)
        self->steps[i] = (uint16_t)cmb_clamp(raster->values[i] * 256 + 0.5, 0, UINT16_MAX);
    char name[PATH_MAX];
    snprintf(name, sizeof name, "disparity/%s.png", self->left->name);
    return write_png(host, name, self->steps, raster->width, raster->height, 16);
}

static cmb_status start(void *state, const cmb_host *host)
{
    const submission *self = state;
    if (host->wired(host, &self->road))
        host->announce(host, "bev");
    if (host->wired(host, &self->disparity))
        host->announce(host, "disparity");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    submission *self = state;
    if (!host->output_folder)
        return CMB_OK;
    if (!self->left->name || !*self->left->name)
        return cmb_refuse(host, "the image has no name to give its files");
    cmb_status status = CMB_OK;
    if (self->road && self->camera && host->fresh(host, self->road))
        status = write_road(self, host);
    if (status == CMB_OK && self->disparity && host->fresh(host, self->disparity))
        status = write_disparity(self, host);
    return status;
}

static void destroy(void *state)
{
    free(((submission *)state)->steps);
}

CMB_PLUGIN(submission, "output.kitti",
           "Writes bev/ and disparity/, as KITTI's road and stereo benchmarks take them.",
           CMB_INPUTS(CMB_PORT(submission, left, cmb_image), CMB_OPTIONAL(submission, camera, cmb_camera),
                      CMB_OPTIONAL(submission, road, cmb_road_image),
                      CMB_OPTIONAL(submission, disparity, cmb_disparity)),
           .start = start, .step = step, .destroy = destroy);
