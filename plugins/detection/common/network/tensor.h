/* A tensor is a view of numbers that lie elsewhere, so slices, transposes and broadcasts copy nothing. */
#ifndef TENSOR_H
#define TENSOR_H

#include "onnx.h"

enum { BATCH, CHANNEL, ROW, COLUMN, PICTURE_RANK }; /* a picture's axes */

typedef struct {
    int rank;
    int64_t size[MOST_AXES], stride[MOST_AXES];
    float *data;   /* NULL for an input that is left out */
    bool constant; /* known before the network runs */
    bool whole;    /* of an integer's type */
} tensor;

int64_t tensor_count(tensor of);

/* Gives it the strides of a dense array: in the axes' order, or for a picture with its channels last. */
tensor tensor_in_order(tensor shape);
tensor tensor_channels_last(tensor shape);
bool tensor_same_strides(tensor a, tensor b);

/* So many entries along an axis. */
tensor tensor_slice(tensor of, int axis, int64_t first, int64_t count, int64_t step);

/* With one more axis, or one fewer, of size 1. */
tensor tensor_with_axis(tensor of, int axis);
tensor tensor_without_axis(tensor of, int axis);

/* Repeats it to another's shape, as NumPy does. False if they do not fit. */
bool tensor_broadcast(tensor *of, tensor shape);

typedef struct {
    char text[MOST_AXES * 24];
} shape_text;

shape_text tensor_shape(tensor of);

/* A function of one or two numbers, over a row of them. */
typedef struct {
    float *out;
    const float *a, *b;
    int64_t count, out_stride, a_stride, b_stride;
} row_of_numbers;

typedef void arithmetic(row_of_numbers row);

/* All three have one shape. Where `out` repeats an entry and is `a` too, it accumulates. */
void tensor_apply(arithmetic *function, tensor out, tensor a, tensor b);

#endif
