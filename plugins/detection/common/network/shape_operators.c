/* Constants, and operators that only move numbers. Most of them just make another view. */
#include "operators.h"

static tensor identity(const operation *op)
{
    return input(op, 0);
}

static tensor constant(const operation *op)
{
    if (op->node->attribute_count != 1)
        refuse(op->program, "it has no value");
    return array_as_tensor(op->program, &op->node->attributes[0].numbers);
}

/* The shape that a constant input lists. */
static tensor listed_shape(const operation *op, size_t index)
{
    tensor list = setting(op, "shape", index), shape = {.constant = true};
    int64_t rank = list.data ? tensor_count(list) : 0;
    if (rank > MOST_AXES)
        refuse(op->program, "its result would have over %d axes", MOST_AXES);
    for (; shape.rank < rank; shape.rank++)
        shape.size[shape.rank] = whole_at(op, list, shape.rank, 0);
    return shape;
}

static tensor constant_of_shape(const operation *op)
{
    tensor value = setting(op, "value", NO_INPUT), shape = listed_shape(op, 0);
    shape.whole = value.whole;
    return filled(op->program, shape, real_at(op, value, 0, 0));
}

/* From `first` to before `end`, as Python slices. */
static tensor part(tensor in, int axis, int64_t first, int64_t end, int64_t step)
{
    int64_t size = in.size[axis], lowest = step > 0 ? 0 : -1, bounds[2] = {first, end};
    for (int i = 0; i < 2; i++) {
        bounds[i] += bounds[i] < 0 ? size : 0;
        bounds[i] = bounds[i] < lowest ? lowest : bounds[i] > size + lowest ? size + lowest : bounds[i];
    }
    int64_t count = (bounds[1] - bounds[0] + step + (step > 0 ? -1 : 1)) / step;
    return tensor_slice(in, axis, bounds[0], count > 0 ? count : 0, step);
}

static tensor shape_of(const operation *op)
{
    tensor in = input(op, 0), out = list_of(op->program, in.rank);
    for (int axis = 0; axis < in.rank; axis++)
        out.data[axis] = (float)in.size[axis];
    out.whole = true;
    return part(out, 0, whole_attribute(op, "start", 0), whole_attribute(op, "end", in.rank), 1);
}

static tensor slice(const operation *op)
{
    tensor out = input(op, 0), starts = setting(op, "starts", 1), ends = setting(op, "ends", 2);
    tensor axes = setting(op, "axes", 3), steps = setting(op, "steps", 4);
    for (int64_t i = 0; i < tensor_count(starts); i++) {
        int64_t step = whole_at(op, steps, i, 1);
        if (!step)
            refuse(op->program, "its step is 0");
        out = part(out, axis_among(op, whole_at(op, axes, i, i), out.rank), whole_at(op, starts, i, 0),
                   whole_at(op, ends, i, 0), step);
    }
    return out;
}

static tensor split(const operation *op)
{
    tensor in = input(op, 0), sizes = setting(op, "split", 1);
    int axis = axis_among(op, whole_attribute(op, "axis", 0), in.rank);
    int64_t parts = (int64_t)op->node->outputs.count, even = (in.size[axis] + parts - 1) / parts, first = 0;
    for (int64_t i = 0; i < (int64_t)op->output; i++)
        first += whole_at(op, sizes, i, even);
    return part(in, axis, first, first + whole_at(op, sizes, (int64_t)op->output, even), 1);
}

static tensor gather(const operation *op)
{
    tensor in = input(op, 0), indices = setting(op, "indices", 1);
    int axis = axis_among(op, whole_attribute(op, "axis", 0), in.rank);
    if (!indices.data || indices.rank > 1)
        refuse(op->program, "its indices must be a number or a list");
    tensor places = list_of(op->program, tensor_count(indices));
    for (int64_t i = 0; i < places.size[0]; i++)
        places.data[i] = indices.data[i] + (indices.data[i] < 0 ? (float)in.size[axis] : 0);
    tensor out = take(op->program, in, axis, places);
    return indices.rank ? out : tensor_without_axis(out, axis);
}

static tensor concatenate(const operation *op)
{
    tensor shape = input(op, 0);
    int axis = axis_among(op, whole_attribute(op, "axis", 0), shape.rank);
    for (size_t i = 1; i < op->node->inputs.count; i++) {
        tensor next = input(op, i);
        for (int other = 0; other < shape.rank; other++)
            if (next.rank != shape.rank || (other != axis && next.size[other] != shape.size[other]))
                refuse(op->program, "the shapes %s and %s do not fit", tensor_shape(input(op, 0)).text,
                       tensor_shape(next).text);
        shape.size[axis] += next.size[axis];
        shape.constant &= next.constant;
    }
    tensor out = allocate(op->program, shape);
    for (size_t i = 0, first = 0; i < op->node->inputs.count; first += (size_t)op->inputs[i++].size[axis]) {
        tensor next = op->inputs[i];
        write_to(op->program, tensor_slice(out, axis, (int64_t)first, next.size[axis], 1), copy, next, next);
    }
    return out;
}

static tensor squeeze(const operation *op)
{
    tensor out = input(op, 0);
    unsigned axes = axes_among(op, setting(op, "axes", 1), out.rank);
    for (int axis = out.rank - 1; axis >= 0; axis--)
        if (out.size[axis] == 1 && (!axes || axes >> axis & 1))
            out = tensor_without_axis(out, axis);
    return out;
}

static tensor unsqueeze(const operation *op)
{
    tensor out = input(op, 0), list = setting(op, "axes", 1);
    int rank = out.rank + (int)tensor_count(list);
    unsigned axes = axes_among(op, list, rank);
    for (int axis = 0; axis < rank && axis <= out.rank; axis++)
        if (axes >> axis & 1)
            out = tensor_with_axis(out, axis);
    return out;
}

static tensor permuted(tensor in, const int *order)
{
    tensor out = in;
    for (int axis = 0; axis < in.rank; axis++)
        out.size[axis] = in.size[order[axis]], out.stride[axis] = in.stride[order[axis]];
    return out;
}

static tensor transpose(const operation *op)
{
    tensor in = input(op, 0), list = setting(op, "perm", NO_INPUT);
    int order[MOST_AXES] = {0};
    unsigned used = 0;
    for (int axis = 0; axis < in.rank; axis++) {
        order[axis] = axis_among(op, whole_at(op, list, axis, in.rank - 1 - axis), in.rank);
        used |= 1U << order[axis];
    }
    if (used + 1 != 1U << in.rank)
        refuse(op->program, "it names an axis twice");
    return permuted(in, order);
}

/* A size of 0 keeps the input's, and one of -1 takes what is left. */
static tensor reshape_as_listed(const operation *op)
{
    tensor in = input(op, 0), shape = listed_shape(op, 1);
    int open = -1;
    for (int axis = 0; axis < shape.rank; axis++) {
        if (shape.size[axis] == 0 && axis < in.rank)
            shape.size[axis] = in.size[axis];
        else if (shape.size[axis] == -1)
            shape.size[open = axis] = 1;
    }
    int64_t known = tensor_count(checked(op->program, shape));
    if (open >= 0 && known)
        shape.size[open] = tensor_count(in) / known;
    return reshape(op->program, in, shape);
}

static tensor flatten(const operation *op)
{
    tensor in = input(op, 0), shape = {.rank = 2, .size = {1, 1}};
    int64_t first = whole_attribute(op, "axis", 1);
    for (int axis = 0; axis < in.rank; axis++)
        shape.size[axis >= (first < 0 ? first + in.rank : first)] *= in.size[axis];
    return reshape(op->program, in, shape);
}

static tensor expand(const operation *op)
{
    return binary(op->program, copy, input(op, 0), allocate(op->program, listed_shape(op, 1)));
}

static tensor depth_to_space(const operation *op)
{
    static const int orders[2][MOST_AXES] = {{0, 3, 4, 1, 5, 2}, {0, 1, 4, 2, 5, 3}};
    tensor in = picture_input(op);
    int mode = choice_attribute(op, "mode", "DCR|CRD");
    int64_t side = whole_attribute(op, "blocksize", 0), rows = in.size[ROW], columns = in.size[COLUMN];
    if (side < 1)
        refuse(op->program, "it has no block size");
    int64_t depth = in.size[CHANNEL] / (side * side);
    tensor blocks = {.rank = 6, .size = {1, mode ? depth : side, side, mode ? side : depth, rows, columns}};
    return reshape(op->program, permuted(reshape(op->program, in, blocks), orders[mode]),
                   (tensor){.rank = PICTURE_RANK, .size = {1, depth, rows * side, columns * side}});
}

// clang-format off
const operator_entry shape_operators[] = {
    {"Identity", identity, NULL},  {"Dropout", identity, NULL},  {"Constant", constant, NULL},
    {"Shape", shape_of, NULL},     {"Slice", slice, NULL},       {"ConstantOfShape", constant_of_shape, NULL},
    {"Split", split, NULL},        {"Gather", gather, NULL},     {"Concat", concatenate, NULL},
    {"Squeeze", squeeze, NULL},    {"Unsqueeze", unsqueeze, NULL}, {"Transpose", transpose, NULL},
    {"Flatten", flatten, NULL},    {"Expand", expand, NULL},     {"Reshape", reshape_as_listed, NULL},
    {"DepthToSpace", depth_to_space, NULL}, {0}};
// clang-format on
