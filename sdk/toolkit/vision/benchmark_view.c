#include <camber/benchmark_view.h>
#include <math.h>

#define CELL 0.05 /* m */
#define FAR 46.0
#define SIDE 10.0

void cmb_benchmark_view(const cmb_raster *raster, const cmb_camera *camera, uint32_t width, uint32_t height,
                        float unseen, float view[CMB_BENCHMARK_CELLS])
{
    const double *mount = camera->to_vehicle;
    bool has_pixels =
        width && height && raster->count && raster->count == (size_t)raster->width * raster->height;
    for (int cell = 0; cell < CMB_BENCHMARK_CELLS; cell++) {
        int row = cell / CMB_BENCHMARK_COLUMNS, column = cell % CMB_BENCHMARK_COLUMNS;
        double ahead = FAR - CELL * (row + 0.5) - mount[3], left = SIDE - CELL * (column + 0.5) - mount[7];
        double seen[3];
        for (int i = 0; i < 3; i++)
            seen[i] = mount[i] * ahead + mount[4 + i] * left - mount[8 + i] * mount[11];

        /* The benchmark counts pixels from 1, and rounds down. */
        double u = camera->centre_x + camera->focal_x * seen[0] / seen[2] - 1;
        double v = camera->centre_y + camera->focal_y * seen[1] / seen[2] - 1;
        view[cell] = unseen;
        if (has_pixels && seen[2] > 0 && u >= 0 && v >= 0 && u <= width - 1 && v <= height - 1)
            view[cell] = raster->values[(size_t)v * raster->height / height * raster->width +
                                        (size_t)u * raster->width / width];
    }
}

double cmb_max_f(const cmb_road_tally *tally)
{
    double road = 0, hits = 0, called = 0, best = 0;
    for (int step = 0; step < 256; step++)
        road += tally->counts[1][step];
    for (int step = 255; step >= 0 && road > 0; step--) {
        hits += tally->counts[1][step];
        called += tally->counts[1][step] + tally->counts[0][step];
        best = fmax(best, 200 * hits / (called + road));
    }
    return best;
}
