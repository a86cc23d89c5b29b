#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/sketch.h>

void cmb_sketch_clear(cmb_sketch *sketch)
{
    sketch->stroke_count = sketch->point_count = 0;
}

void cmb_sketch_free(cmb_sketch *sketch)
{
    cmb_message_free(&cmb_sketch_type, sketch);
}

void cmb_sketch_begin(cmb_sketch *sketch, int32_t style, uint32_t colour, double opacity)
{
    cmb_stroke stroke = {style, colour, (uint32_t)sketch->point_count, 0, (float)opacity};
    CMB_PUSH(sketch->strokes, sketch->stroke_count, stroke);
}

void cmb_sketch_point(cmb_sketch *sketch, cmb_point point)
{
    CMB_PUSH(sketch->points, sketch->point_count, point);
    sketch->strokes[sketch->stroke_count - 1].count++;
}

void cmb_sketch_shape(cmb_sketch *sketch, int32_t style, uint32_t colour, double opacity,
                      const cmb_point *points, size_t count)
{
    cmb_sketch_begin(sketch, style, colour, opacity);
    for (size_t i = 0; i < count; i++)
        cmb_sketch_point(sketch, points[i]);
}
