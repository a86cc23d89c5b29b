/* Resizing and padding, both one axis after another. */
#include "operators.h"

#include <math.h>

enum { HALF_PIXEL, PYTORCH_HALF_PIXEL, ALIGN_CORNERS, ASYMMETRIC };
enum { HALF_DOWN, HALF_UP, FLOOR, CEIL };

typedef struct {
    bool linear;
    int coordinates, rounding;
} resampling;

/* Where an entry of the result lies in the input. */
static double source_place(resampling how, int64_t entry, int64_t before, int64_t after, double scale)
{
    if (how.coordinates == ASYMMETRIC)
        return (double)entry / scale;
    if (after == 1 && how.coordinates != HALF_PIXEL)
        return 0;
    return how.coordinates == ALIGN_CORNERS ? (double)(entry * (before - 1)) / (double)(after - 1)
                                            : ((double)entry + 0.5) / scale - 0.5;
}

static double rounded(double place, int rounding)
{
    const double slack = 1e-9; /* so that 5 / (5 / 3.) counts as 3 */
    return rounding == FLOOR     ? floor(place + slack)
           : rounding == CEIL    ? ceil(place - slack)
           : rounding == HALF_UP ? floor(place + 0.5)
                                 : ceil(place - 0.5);
}

static tensor resize_axis(program *steps, tensor in, int axis, int64_t size, double scale, resampling how)
{
    tensor lower = list_of(steps, size), upper = list_of(steps, size), share = list_of(steps, size);
    double last = (double)in.size[axis] - 1;
    for (int64_t i = 0; i < size; i++) {
        double place = fmax(0, fmin(source_place(how, i, in.size[axis], size, scale), last));
        lower.data[i] = (float)(how.linear ? floor(place) : rounded(place, how.rounding));
        upper.data[i] = (float)fmin(lower.data[i] + 1, last);
        share.data[i] = (float)(place - lower.data[i]);
    }
    tensor out = take(steps, in, axis, lower);
    if (!how.linear)
        return out;
    while (share.rank < in.rank - axis)
        share = tensor_with_axis(share, share.rank);
    tensor rise = take(steps, in, axis, upper);
    write_to(steps, rise, subtract, rise, out);
    write_to(steps, rise, multiply, rise, share);
    write_to(steps, out, add, out, rise);
    return out;
}

static tensor resize(const operation *op)
{
    bool is_old = op->opset < 11;
    resampling how = {choice_attribute(op, "mode", "nearest|linear"), ASYMMETRIC, FLOOR};
    if (!is_old) {
        how.coordinates = choice_attribute(op, "coordinate_transformation_mode",
                                           "half_pixel|pytorch_half_pixel|align_corners|asymmetric");
        how.rounding =
            choice_attribute(op, "nearest_mode", "round_prefer_floor|round_prefer_ceil|floor|ceil");
    }
    if (whole_attribute(op, "antialias", 0) || setting(op, "axes", NO_INPUT).data)
        refuse(op->program, "antialias and axes are not supported");
    tensor out = input(op, 0), scales = setting(op, "scales", is_old ? 1 : 2),
           sizes = setting(op, "sizes", 3);
    for (int axis = out.rank - 1; axis >= 0; axis--) {
        double before = (double)out.size[axis], scale = real_at(op, scales, axis, 0);
        double size = sizes.data ? (double)whole_at(op, sizes, axis, 0) : floorf((float)(before * scale));
        if (!(size >= 1 && size <= INT32_MAX && before >= 1))
            refuse(op->program, "it would give axis %d of %s the size %g", axis, tensor_shape(out).text,
                   size);
        scale = sizes.data ? size / before : scale;
        if (scale != 1)
            out = resize_axis(op->program, out, axis, (int64_t)size, scale, how);
    }
    return out;
}

tensor padded(program *self, tensor a, int axis, int64_t before, int64_t after, float value)
{
    int64_t first = before < 0 ? -before : 0, kept = a.size[axis] - first + (after < 0 ? after : 0);
    if (kept < 0)
        refuse(self, "its padding cuts off more than all of %s", tensor_shape(a).text);
    tensor shape = a;
    shape.size[axis] += before + after;
    a = tensor_slice(a, axis, first, kept, 1);
    if (shape.size[axis] == kept)
        return a;
    tensor out = filled(self, shape, value);
    write_to(self, tensor_slice(out, axis, before + first, kept, 1), copy, a, a);
    return out;
}

static tensor pad(const operation *op)
{
    enum { CONSTANT, REFLECT, EDGE };
    int mode = choice_attribute(op, "mode", "constant|reflect|edge");
    tensor out = input(op, 0), pads = setting(op, "pads", 1);
    if (setting(op, "axes", 3).data)
        refuse(op->program, "axes are not supported");
    for (int axis = 0; axis < out.rank; axis++) {
        int64_t before = whole_at(op, pads, axis, 0), after = whole_at(op, pads, out.rank + axis, 0);
        if (mode == CONSTANT || (!before && !after)) {
            out = padded(op->program, out, axis, before, after, real_at(op, setting(op, "value", 2), 0, 0));
            continue;
        }
        tensor places = list_of(op->program, out.size[axis] + before + after);
        for (int64_t i = 0; i < places.size[0]; i++) {
            double place = (double)(i - before), inside = fmax(0, fmin(place, (double)out.size[axis] - 1));
            places.data[i] = (float)(mode == EDGE ? inside : 2 * inside - place);
        }
        out = take(op->program, out, axis, places);
    }
    return out;
}

const operator_entry resize_operators[] = {
    {"Resize", resize, NULL}, {"Upsample", resize, NULL}, {"Pad", pad, NULL}, {0}};
