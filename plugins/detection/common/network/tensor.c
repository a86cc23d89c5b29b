#include "tensor.h"

#include <stdio.h>
#include <stdlib.h>

enum { SHORTEST_ROW = 4 }; /* that is worth a call */

int64_t tensor_count(tensor of)
{
    int64_t count = 1;
    for (int axis = 0; axis < of.rank; axis++)
        count *= of.size[axis];
    return count;
}

tensor tensor_in_order(tensor shape)
{
    for (int axis = shape.rank - 1; axis >= 0; axis--)
        shape.stride[axis] = axis + 1 < shape.rank ? shape.stride[axis + 1] * shape.size[axis + 1] : 1;
    return shape;
}

tensor tensor_channels_last(tensor shape)
{
    if (shape.rank != PICTURE_RANK)
        return tensor_in_order(shape);
    shape.stride[CHANNEL] = 1;
    shape.stride[COLUMN] = shape.size[CHANNEL];
    shape.stride[ROW] = shape.stride[COLUMN] * shape.size[COLUMN];
    shape.stride[BATCH] = shape.stride[ROW] * shape.size[ROW];
    return shape;
}

bool tensor_same_strides(tensor a, tensor b)
{
    for (int axis = 0; axis < a.rank; axis++)
        if (a.size[axis] > 1 && a.stride[axis] != b.stride[axis])
            return false;
    return true;
}

tensor tensor_slice(tensor of, int axis, int64_t first, int64_t count, int64_t step)
{
    of.data += count ? first * of.stride[axis] : 0;
    of.size[axis] = count;
    of.stride[axis] *= count > 1 ? step : 1;
    return of;
}

tensor tensor_with_axis(tensor of, int axis)
{
    for (int later = of.rank++; later > axis; later--)
        of.size[later] = of.size[later - 1], of.stride[later] = of.stride[later - 1];
    of.size[axis] = 1, of.stride[axis] = 0;
    return of;
}

tensor tensor_without_axis(tensor of, int axis)
{
    for (of.rank--; axis < of.rank; axis++)
        of.size[axis] = of.size[axis + 1], of.stride[axis] = of.stride[axis + 1];
    return of;
}

bool tensor_broadcast(tensor *of, tensor shape)
{
    while (of->rank < shape.rank)
        *of = tensor_with_axis(*of, 0);
    bool fits = of->rank == shape.rank;
    for (int axis = 0; fits && axis < shape.rank; axis++) {
        if (of->size[axis] == 1)
            of->size[axis] = shape.size[axis], of->stride[axis] = 0;
        fits = of->size[axis] == shape.size[axis];
    }
    return fits;
}

shape_text tensor_shape(tensor of)
{
    shape_text shape = {"one number"};
    for (int axis = 0, used = 0; axis < of.rank; axis++)
        used += snprintf(shape.text + used, sizeof shape.text - (size_t)used, "%s%lld", axis ? " x " : "",
                         (long long)of.size[axis]);
    return shape;
}

typedef struct {
    int64_t size, out, a, b;
} loop;

static bool runs_inside(loop x, loop y)
{
    if ((x.size < SHORTEST_ROW) != (y.size < SHORTEST_ROW))
        return y.size < SHORTEST_ROW;
    return llabs(x.out) + llabs(x.a) + llabs(x.b) < llabs(y.out) + llabs(y.a) + llabs(y.b);
}

/* From the innermost on: those with the shortest strides first, and joined where one continues another. */
static int plan_loops(loop *loops, const tensor *out, const tensor *a, const tensor *b)
{
    int count = 0, joined = 0;
    for (int axis = 0; axis < out->rank; axis++) {
        loop next = {out->size[axis], out->stride[axis], a->stride[axis], b->stride[axis]};
        if (next.size == 1)
            continue;
        int place = count++;
        for (; place > 0 && runs_inside(next, loops[place - 1]); place--)
            loops[place] = loops[place - 1];
        loops[place] = next;
    }
    for (int i = 1; i < count; i++) {
        loop *inner = &loops[joined], outer = loops[i];
        if (outer.out == inner->out * inner->size && outer.a == inner->a * inner->size &&
            outer.b == inner->b * inner->size)
            inner->size *= outer.size;
        else
            loops[++joined] = outer;
    }
    return joined + 1;
}

static void run_loops(arithmetic *function, const loop *loops, int level, row_of_numbers row)
{
    loop outer = loops[level];
    for (int64_t i = 0; i < outer.size; i++) {
        row_of_numbers next = row;
        next.out += i * outer.out, next.a += i * outer.a, next.b += i * outer.b;
        if (level > 1)
            run_loops(function, loops, level - 1, next);
        else
            function(next);
    }
}

void tensor_apply(arithmetic *function, tensor out, tensor a, tensor b)
{
    if (!tensor_count(out))
        return;
    loop loops[MOST_AXES] = {{.size = 1}};
    int count = plan_loops(loops, &out, &a, &b);
    row_of_numbers row = {out.data, a.data, b.data, loops[0].size, loops[0].out, loops[0].a, loops[0].b};
    if (count > 1)
        run_loops(function, loops, count - 1, row);
    else
        function(row);
}
