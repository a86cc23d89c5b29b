#include "cloud.h"

static const double TAIL = 2.5;           /* deviations, beyond which a cloud is under 1 % */
static const double WIDEST_DEVIATION = 3; /* m; a cloud ends where it is so blurred */
static const float SUREST = 0.98F;        /* no single vehicle proves a road */

/* Abramowitz and Stegun 7.1.27: within 5e-4, and it vectorises. */
static inline float quick_erf(float x)
{
    float size = fabsf(x);
    float base = 1 + size * (0.278393F + size * (0.230389F + size * (0.000972F + size * 0.078108F)));
    base *= base;
    return copysignf(1 - 1 / (base * base), x);
}

/* (3.8), for a band from -right to left. */
static inline float band(float across, float right, float left, float deviation)
{
    float scale = 0.70710678F / deviation;
    return 0.5F * (quick_erf((across + right) * scale) - quick_erf((across - left) * scale));
}

typedef struct {
    const cloud *cloud;
    const cloud_shape *shape;
    cmb_frame frame;
    double resolution;
    double left, right; /* m, of the halo */
    double growth;      /* 1/m, A / |v|^n */
} brush;

static void evaluate(const brush *tool, int64_t x, int64_t y, cloud_run *run)
{
    const cloud_shape *shape = tool->shape;
    cmb_point first = cmb_to_local(tool->frame, cmb_cell_centre(x, y, tool->resolution));
    cmb_point stride = cmb_scale(tool->frame.forward, tool->resolution);
    const float along0 = (float)first.x, along_step = (float)stride.x;
    const float across0 = (float)first.y, across_step = (float)-stride.y;
    const float body = (float)tool->cloud->half_length, growth = (float)tool->growth;
    const float half = (float)(tool->cloud->half_width + shape->margin), blur = (float)shape->blur;
    const float left = (float)tool->left, right = (float)tool->right;
    const float halo_blur = (float)shape->halo_blur;
    const float bend = (float)tool->cloud->bend.curvature / 2, bend_start = (float)tool->cloud->bend.start;
    for (int i = 0, count = (int)(run->count + 3) & ~3; i < count; i++) {
        float along = along0 + along_step * (float)i,
              ahead = 0.5F * (along - bend_start + fabsf(along - bend_start));
        float across = across0 + across_step * (float)i - bend * ahead * ahead, beyond = fabsf(along) - body;
        beyond = 0.5F * (beyond + fabsf(beyond));
        float widening = growth * beyond * beyond; /* (3.9) */
        run->driven[i] = SUREST * band(across, half, half, blur + widening);
        run->beside[i] = band(across, right, left, halo_blur + widening);
    }
}

/* Where a level line crosses a convex outline. */
static cmb_interval crossing(const cmb_point corners[4], double level)
{
    cmb_interval span = {INFINITY, -INFINITY};
    for (size_t i = 0, last = 3; i < 4; last = i++) {
        cmb_point a = corners[last], b = corners[i];
        if ((a.y > level) == (b.y > level))
            continue;
        double x = cmb_mix(a.x, b.x, (level - a.y) / (b.y - a.y));
        span = (cmb_interval){x < span.low ? x : span.low, x > span.high ? x : span.high};
    }
    return span;
}

static void outline_of(const brush *tool, cmb_point corners[4])
{
    const cloud *self = tool->cloud;
    const cloud_shape *shape = tool->shape;
    double sharp = self->half_length + sqrt(WIDEST_DEVIATION / tool->growth);
    double from = fmax(self->from, -sharp), to = fmin(self->to, sharp);
    double widening = tool->growth * cmb_square(fmax(0, fmax(-from, to) - self->half_length));
    double core = self->half_width + shape->margin + TAIL * (shape->blur + widening);
    double fringe = tool->left + tool->right > 0 ? TAIL * shape->halo_blur + widening : -INFINITY;
    double swing = self->bend.curvature * cmb_square(to - self->bend.start) / 2;
    double left = fmax(core, tool->left + fringe) + fmax(0, swing),
           right = fmax(core, tool->right + fringe) + fmax(0, -swing);
    const cmb_point local[] = {{from, -right}, {to, -right}, {to, left}, {from, left}};
    for (size_t i = 0; i < 4; i++)
        corners[i] = cmb_to_world(tool->frame, local[i]);
}

void cloud_paint(const cloud *self, const cloud_shape *shape, double resolution, cloud_painter *painter,
                 void *context)
{
    double narrowing = fmin(1, shape->halo_speed / self->speed);
    brush tool = {self,
                  shape,
                  cmb_frame_of(self->pose),
                  resolution,
                  narrowing * shape->left,
                  narrowing * shape->right,
                  shape->spread / pow(self->speed, shape->speed_power)};
    cmb_point corners[4];
    outline_of(&tool, corners);
    cmb_bounds bounds = cmb_bounds_of(corners, 4);
    int64_t top = cmb_cell_of(bounds.high.y, resolution);
    for (int64_t y = cmb_cell_of(bounds.low.y, resolution); y <= top; y++) {
        cmb_interval span = crossing(corners, cmb_cell_centre(0, y, resolution).y);
        if (span.low > span.high)
            continue;
        int64_t x = (int64_t)ceil(span.low / resolution - 0.5),
                end = (int64_t)ceil(span.high / resolution - 0.5);
        for (cloud_run run; x < end; x += (int64_t)run.count) {
            int64_t tile_end = (x | (CMB_TILE_SIDE - 1)) + 1;
            run.column = cmb_tile_of(x);
            run.row = cmb_tile_of(y);
            run.place = cmb_place_in_tile(x, y);
            run.count = (size_t)((end < tile_end ? end : tile_end) - x);
            evaluate(&tool, x, y, &run);
            painter(context, &run);
        }
    }
}
