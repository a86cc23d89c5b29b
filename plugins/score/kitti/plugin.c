#include <camber/benchmark_view.h>
#include <camber/msg/vision.h>
#include <camber/plugin.h>
#include <math.h>

typedef struct {
    const cmb_true_image *truth;
    const cmb_camera *camera;
    const cmb_road_image *road;
    const cmb_disparity *disparity;
    float true_view[CMB_BENCHMARK_CELLS], view[CMB_BENCHMARK_CELLS];
    cmb_road_tally tally;
    double labelled, wrong; /* pixels of disparity */
} score;

static void score_road(score *self, const cmb_host *host)
{
    const cmb_raster *label = &self->truth->road;
    cmb_benchmark_view(label, self->camera, label->width, label->height, -1, self->true_view);
    cmb_benchmark_view(&self->road->raster, self->camera, label->width, label->height, 0, self->view);
    for (size_t i = 0; i < CMB_BENCHMARK_CELLS; i++)
        if (self->true_view[i] >= 0)
            self->tally.counts[self->true_view[i] > 0][cmb_confidence_step(self->view[i])]++;
    host->metric(host, "max_f", cmb_max_f(&self->tally));
}

/* D1 (Menze and Geiger 2015): off by over 3 px and over 5 %, or left empty. */
static void score_disparity(score *self, const cmb_host *host)
{
    const cmb_raster *label = &self->truth->disparity, *guess = &self->disparity->raster;
    for (size_t i = 0; i < label->count; i++) {
        if (label->values[i] <= 0)
            continue;
        float value = guess->count == label->count ? guess->values[i] : 0;
        float error = fabsf(value - label->values[i]);
        self->labelled++;
        self->wrong += value <= 0 || (error > 3 && error > 0.05f * label->values[i]);
    }
    if (self->labelled > 0)
        host->metric(host, "d1", 100 * self->wrong / self->labelled);
}

static cmb_status step(void *state, const cmb_host *host)
{
    score *self = state;
    if (self->road && self->camera && self->truth->road.count && host->fresh(host, self->road))
        score_road(self, host);
    if (self->disparity && self->truth->disparity.count && host->fresh(host, self->disparity))
        score_disparity(self, host);
    return CMB_OK;
}

CMB_PLUGIN(
    score, "score.kitti",
    "KITTI's figures over the labelled frames, in per cent: max_f for road, d1 for disparity.",
    CMB_INPUTS(CMB_TRUTH(score, truth, cmb_true_image), CMB_OPTIONAL(score, camera, cmb_camera),
               CMB_OPTIONAL(score, road, cmb_road_image), CMB_OPTIONAL(score, disparity, cmb_disparity)),
    CMB_METRICS(CMB_METRIC("max_f", "%", "the road's best F1 at any threshold, in the benchmark's view"),
                CMB_METRIC("d1", "%", "of disparities that are missing, or off by over 3 px and 5 %")),
    .step = step);
