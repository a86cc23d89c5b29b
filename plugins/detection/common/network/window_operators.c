/* Operators that slide a window over a picture: convolutions and pools. */
#include "operators.h"

#include <math.h>

enum { AS_LISTED, SAME_UPPER, SAME_LOWER, VALID };
enum { LONGEST_WINDOW = 1 << 16 }; /* and its stride, dilation and padding */

static window window_along(const operation *op, int axis, int64_t size, int64_t length)
{
    int64_t i = axis - ROW;
    tensor pads = setting(op, "pads", NO_INPUT);
    window out = {size, whole_at(op, setting(op, "strides", NO_INPUT), i, 1),
                  whole_at(op, setting(op, "dilations", NO_INPUT), i, 1), whole_at(op, pads, i, 0),
                  whole_at(op, pads, i + 2, 0)};
    const int64_t parts[] = {out.size - 1, out.stride - 1, out.dilation - 1, out.before, out.after};
    for (size_t j = 0; j < sizeof parts / sizeof *parts; j++)
        if (parts[j] < 0 || parts[j] > LONGEST_WINDOW)
            refuse(op->program, "its kernel, stride, dilation or padding is out of range");
    int padding = choice_attribute(op, "auto_pad", "NOTSET|SAME_UPPER|SAME_LOWER|VALID");
    int64_t total = (length - 1) / out.stride * out.stride + window_span(out) - length;
    if ((padding == SAME_UPPER || padding == SAME_LOWER) && total > 0) {
        out.before = (total + (padding == SAME_LOWER)) / 2;
        out.after = total - out.before;
    }
    return out;
}

/* How many places a window has along that length. */
static int64_t places_of(const operation *op, window along, int64_t length)
{
    int64_t room = length + along.before + along.after - window_span(along);
    if (room < 0)
        refuse(op->program, "its input, %s, is smaller than its kernel", tensor_shape(input(op, 0)).text);
    return room / along.stride + 1;
}

/* A view of a padded picture with two more axes: what the window covers at each of its places. */
static tensor windows_of(tensor picture, const window along[2], tensor places)
{
    picture.rank = MOST_AXES;
    for (int i = 0; i < 2; i++) {
        picture.size[PICTURE_RANK + i] = along[i].size;
        picture.stride[PICTURE_RANK + i] = picture.stride[ROW + i] * along[i].dilation;
        picture.size[ROW + i] = places.size[ROW + i];
        picture.stride[ROW + i] *= along[i].stride;
    }
    return picture;
}

static tensor kernel_of(const operation *op)
{
    tensor weights = input(op, 1);
    if (!weights.constant || weights.rank != PICTURE_RANK || !tensor_count(weights))
        refuse(op->program, "its weights must be constants with four axes");
    return weights;
}

static tensor bias_of(const operation *op, int64_t channels)
{
    tensor bias = setting(op, "bias", 2);
    if (bias.data && (bias.rank != 1 || bias.size[0] != channels))
        refuse(op->program, "its bias is %s, for %lld channels", tensor_shape(bias).text,
               (long long)channels);
    return bias.data ? bias : list_of(op->program, channels);
}

static int64_t groups_of(const operation *op, tensor weights, bool is_transposed)
{
    tensor in = input(op, 0);
    int64_t groups = whole_attribute(op, "group", 1);
    if (groups < 1 || weights.size[0] % groups ||
        in.size[CHANNEL] != (is_transposed ? weights.size[0] : weights.size[CHANNEL] * groups))
        refuse(op->program, "its input of %s does not fit its weights of %s", tensor_shape(in).text,
               tensor_shape(weights).text);
    return groups;
}

static tensor convolution_layer(const operation *op)
{
    tensor in = picture_input(op), weights = kernel_of(op), shape = in;
    convolution layer = {.in = in,
                         .weights = weights,
                         .bias = bias_of(op, weights.size[0]).data,
                         .down = window_along(op, ROW, weights.size[ROW], in.size[ROW]),
                         .across = window_along(op, COLUMN, weights.size[COLUMN], in.size[COLUMN]),
                         .groups = groups_of(op, weights, false)};
    shape.size[CHANNEL] = weights.size[0];
    shape.size[ROW] = places_of(op, layer.down, in.size[ROW]);
    shape.size[COLUMN] = places_of(op, layer.across, in.size[COLUMN]);
    return convolve(op->program, layer, shape);
}

/* What each pixel adds to each entry of its window, by a convolution of 1 x 1. */
static tensor contributions(const operation *op, tensor in, tensor weights, int64_t groups)
{
    program *steps = op->program;
    int64_t inputs = weights.size[0] / groups, each = tensor_count(weights) / weights.size[0];
    tensor grouped = reshape(steps, weights, (tensor){.rank = 3, .size = {groups, inputs, each}}), shape = in;
    grouped.size[1] = grouped.stride[2] = each, grouped.size[2] = inputs, grouped.stride[1] = 1;
    shape.size[CHANNEL] = groups * each;
    window point = {1, 1, 1, 0, 0};
    convolution layer = {
        .in = in,
        .weights =
            reshape(steps, grouped, (tensor){.rank = PICTURE_RANK, .size = {groups * each, inputs, 1, 1}}),
        .bias = list_of(steps, groups * each).data,
        .down = point,
        .across = point,
        .groups = groups};
    tensor out = convolve(steps, layer, shape);
    out.rank = MOST_AXES;
    out.size[CHANNEL] = groups * weights.size[CHANNEL],
    out.stride[CHANNEL] = weights.size[ROW] * weights.size[COLUMN];
    out.size[PICTURE_RANK] = weights.size[ROW], out.stride[PICTURE_RANK] = weights.size[COLUMN];
    out.size[PICTURE_RANK + 1] = weights.size[COLUMN], out.stride[PICTURE_RANK + 1] = 1;
    return out;
}

static tensor transposed_convolution(const operation *op)
{
    tensor in = picture_input(op), weights = kernel_of(op), shape = in;
    choice_attribute(op, "auto_pad", "NOTSET|VALID");
    if (setting(op, "output_shape", NO_INPUT).data)
        refuse(op->program, "output_shape is not supported");
    tensor parts = contributions(op, in, weights, groups_of(op, weights, true));
    window along[2];
    shape.size[CHANNEL] = parts.size[CHANNEL];
    for (int i = 0; i < 2; i++) {
        along[i] = window_along(op, ROW + i, weights.size[ROW + i], in.size[ROW + i]);
        int64_t more = whole_at(op, setting(op, "output_padding", NO_INPUT), i, 0);
        shape.size[ROW + i] =
            (in.size[ROW + i] - 1) * along[i].stride + window_span(along[i]) + (more > 0 ? more : 0);
    }
    tensor out = allocate(op->program, shape), covered = windows_of(out, along, in);
    tensor bias = tensor_with_axis(tensor_with_axis(bias_of(op, shape.size[CHANNEL]), 1), 1);
    write_to(op->program, out, copy, bias, bias);
    write_to(op->program, covered, add, covered, parts);
    for (int i = 0; i < 2; i++)
        out = padded(op->program, out, ROW + i, -along[i].before, -along[i].after, 0);
    return out;
}

/* `padding` is what the listed padding holds; beyond it, where ceil_mode reaches, nothing counts. */
static tensor pooled(const operation *op, tensor in, float padding)
{
    tensor places = in, sizes = setting(op, "kernel_shape", NO_INPUT);
    window along[2];
    for (int i = 0, axis = ROW; i < 2; i++, axis++) {
        int64_t length = in.size[axis];
        window reach = along[i] = window_along(op, axis, whole_at(op, sizes, i, 0), length);
        reach.after += whole_attribute(op, "ceil_mode", 0) ? reach.stride - 1 : 0;
        places.size[axis] = places_of(op, reach, length);
        if (reach.after > along[i].after && (places.size[axis] - 1) * reach.stride >= length + reach.before)
            places.size[axis]--;
        in = padded(op->program, in, axis, along[i].before, along[i].after, padding);
        in = padded(op->program, in, axis, 0, reach.after - along[i].after,
                    op->function == add ? 0 : -INFINITY);
    }
    tensor out = filled(op->program, places, op->function == add ? 0 : -INFINITY);
    tensor covered = windows_of(in, along, places), spread = tensor_with_axis(tensor_with_axis(out, 4), 5);
    tensor_broadcast(&spread, covered);
    write_to(op->program, spread, op->function, spread, covered);
    return out;
}

static tensor max_pool(const operation *op)
{
    return pooled(op, picture_input(op), -INFINITY);
}

static tensor average_pool(const operation *op)
{
    tensor in = picture_input(op), plane = in;
    plane.size[CHANNEL] = 1, plane.constant = true;
    tensor counts =
        pooled(op, filled(op->program, plane, 1), whole_attribute(op, "count_include_pad", 0) ? 1 : 0);
    return binary(op->program, divide, pooled(op, in, 0), counts);
}

const operator_entry window_operators[] = {{"Conv", convolution_layer, NULL},
                                           {"ConvTranspose", transposed_convolution, NULL},
                                           {"MaxPool", max_pool, larger},
                                           {"AveragePool", average_pool, add},
                                           {0}};
