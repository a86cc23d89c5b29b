/* The bird's-eye view in which the KITTI road benchmark scores (Fritsch, Kühnl and Geiger 2013): 5 cm cells,
 * 46 to 6 m ahead of the vehicle's origin and 10 m to each side. */
#ifndef CAMBER_BENCHMARK_VIEW_H
#define CAMBER_BENCHMARK_VIEW_H

#include <camber/msg/sensors.h>

CMB_BEGIN_DECLS

enum { CMB_BENCHMARK_COLUMNS = 400, CMB_BENCHMARK_ROWS = 800, CMB_BENCHMARK_CELLS = 400 * 800 };

/* Looks each cell up in a raster that spans an image of the given size. Cells out of view get `unseen`. */
void cmb_benchmark_view(const cmb_raster *raster, const cmb_camera *camera, uint32_t width, uint32_t height,
                        float unseen, float view[CMB_BENCHMARK_CELLS]);

/* Counts of cells by their confidence in 256 steps: [0] off the road, [1] on it. */
typedef struct {
    double counts[2][256];
} cmb_road_tally;

static inline uint8_t cmb_confidence_step(float confidence)
{
    return confidence >= 1 ? 255 : confidence > 0 ? (uint8_t)(confidence * 255 + 0.5f) : 0;
}

/* The best F1 over all thresholds, in per cent. */
double cmb_max_f(const cmb_road_tally *tally);

CMB_END_DECLS

#endif
