#include "program.h"

#include <camber/memory.h>
#include <math.h>
#include <stdarg.h>

#define MOST_NUMBERS 4e8 /* in all tensors together */

void refuse(program *self, const char *format, ...)
{
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (self->node)
        cmb_error_record(self->error, self->path, 0, "node '%s' (%s): %s", self->node->name, self->node->type,
                         cause);
    else
        cmb_error_record(self->error, self->path, 0, "%s", cause);
    longjmp(self->refused, 1);
}

tensor checked(program *self, tensor shape)
{
    double count = 1;
    for (int axis = 0; axis < shape.rank; axis++)
        count *= shape.size[axis] < 0 ? INFINITY : fmax(1, (double)shape.size[axis]);
    if (count > MOST_NUMBERS)
        refuse(self, "a tensor of %s is not possible", tensor_shape(shape).text);
    return shape;
}

static void *block(program *self, size_t count, size_t size)
{
    return CMB_PUSH(self->blocks, self->block_count, cmb_alloc(count, size));
}

static tensor allocate_as(program *self, tensor like, tensor (*layout)(tensor))
{
    size_t count = (size_t)tensor_count(checked(self, like)) + SPARE_NUMBERS;
    if ((self->numbers += (double)count) > MOST_NUMBERS)
        refuse(self, "the network needs over %.1f GB; give it a smaller input",
               MOST_NUMBERS * sizeof(float) / 1e9);
    like.data = block(self, count, sizeof(float));
    return layout(like);
}

tensor allocate(program *self, tensor like)
{
    return allocate_as(self, like, tensor_channels_last);
}

tensor list_of(program *self, int64_t count)
{
    return allocate(self, (tensor){.rank = 1, .size = {count}, .constant = true});
}

tensor number(program *self, float value)
{
    tensor one = allocate(self, (tensor){.constant = true});
    *one.data = value;
    return one;
}

static void run_step(const program_step *step, const cmb_host *host)
{
    if (step->convolution)
        convolution_run(step->convolution, host);
    else if (!step->taken)
        tensor_apply(step->function, step->out, step->a, step->b);
    else
        for (int64_t i = 0; i < step->out.size[step->axis]; i++) {
            tensor source = tensor_slice(step->a, step->axis, (int64_t)step->taken[i], 1, 1);
            tensor_apply(copy, tensor_slice(step->out, step->axis, i, 1, 1), source, source);
        }
}

static tensor add_step(program *self, program_step step)
{
    if (step.out.constant)
        run_step(&step, NULL);
    else
        CMB_PUSH(self->steps, self->step_count, step);
    return step.out;
}

void write_to(program *self, tensor out, arithmetic *function, tensor a, tensor b)
{
    program_step step = {.function = function, .out = checked(self, out), .a = a, .b = b};
    if (!tensor_broadcast(&step.a, out) || !tensor_broadcast(&step.b, out))
        refuse(self, "the shapes %s and %s do not fit", tensor_shape(a).text, tensor_shape(b).text);
    add_step(self, step);
}

tensor binary(program *self, arithmetic *function, tensor a, tensor b)
{
    tensor shape = a.rank >= b.rank ? a : b, other = a.rank >= b.rank ? b : a;
    for (int axis = shape.rank - other.rank, i = 0; i < other.rank; axis++, i++)
        shape.size[axis] = shape.size[axis] == 1 ? other.size[i] : shape.size[axis];
    shape.constant = a.constant && b.constant;
    shape.whole = a.whole && b.whole;
    tensor out = allocate(self, shape);
    write_to(self, out, function, a, b);
    return out;
}

tensor unary(program *self, arithmetic *function, tensor a)
{
    return binary(self, function, a, a);
}

tensor filled(program *self, tensor like, float value)
{
    tensor out = allocate(self, like), source = number(self, value);
    write_to(self, out, copy, source, source);
    return out;
}

/* Axis by axis, so that a sum of many numbers keeps its precision. */
tensor reduce(program *self, arithmetic *function, tensor a, unsigned axes)
{
    for (int axis = 0; axis < a.rank; axis++) {
        if (!(axes >> axis & 1) || a.size[axis] == 1)
            continue;
        tensor shape = a;
        shape.size[axis] = 1;
        tensor out = filled(self, shape, function == add ? 0 : -INFINITY), spread = out;
        tensor_broadcast(&spread, a);
        write_to(self, spread, function, spread, a);
        a = out;
    }
    return a;
}

tensor mean(program *self, tensor a, unsigned axes)
{
    tensor sum = reduce(self, add, a, axes);
    return binary(self, multiply, sum, number(self, (float)tensor_count(sum) / (float)tensor_count(a)));
}

tensor take(program *self, tensor a, int axis, tensor places)
{
    tensor shape = a;
    shape.size[axis] = tensor_count(places);
    for (int64_t i = 0; i < shape.size[axis]; i++)
        if (!(places.data[i] >= 0 && (double)places.data[i] < (double)a.size[axis]))
            refuse(self, "axis %d of %s has no entry %g", axis, tensor_shape(a).text, places.data[i]);
    return add_step(self,
                    (program_step){.out = allocate(self, shape), .a = a, .axis = axis, .taken = places.data});
}

tensor laid_out(program *self, tensor a, tensor (*layout)(tensor))
{
    if (tensor_same_strides(a, layout(a)))
        return layout(a);
    tensor out = allocate_as(self, a, layout);
    write_to(self, out, copy, a, a);
    return out;
}

tensor reshape(program *self, tensor a, tensor shape)
{
    if (tensor_count(checked(self, shape)) != tensor_count(a))
        refuse(self, "the shapes %s and %s do not fit", tensor_shape(a).text, tensor_shape(shape).text);
    a = laid_out(self, a, tensor_in_order);
    a.rank = shape.rank;
    memcpy(a.size, shape.size, sizeof a.size);
    return tensor_in_order(a);
}

tensor convolve(program *self, convolution layer, tensor shape)
{
    convolution *kept = block(self, 1, sizeof layer);
    layer.in = laid_out(self, layer.in, tensor_channels_last);
    layer.weights = laid_out(self, layer.weights, tensor_channels_last);
    layer.out = allocate(self, shape);
    layer.lowest = -INFINITY;
    *kept = layer;
    if (!shape.constant)
        return add_step(self, (program_step){.out = layer.out, .convolution = kept});
    convolution_prepare(kept, 1, false);
    convolution_run(kept, NULL);
    convolution_free(kept);
    return layer.out;
}

void program_run(const program *self, const cmb_host *host)
{
    for (size_t i = 0; i < self->step_count; i++)
        run_step(&self->steps[i], host);
}

void program_free(program *self)
{
    for (size_t i = 0; i < self->step_count; i++)
        if (self->steps[i].convolution)
            convolution_free(self->steps[i].convolution);
    for (size_t i = 0; i < self->block_count; i++)
        free(self->blocks[i]);
    free(self->steps);
    free(self->blocks);
    *self = (program){0};
}
