/* How an operator gets at its inputs and attributes. */
#include "operators.h"

#include <math.h>
#include <string.h>

#define LARGEST_WHOLE 1e9F /* stands for "to the end" too, and its square still fits 64 bits */

tensor input(const operation *op, size_t index)
{
    if (index >= op->node->inputs.count || !op->inputs[index].data)
        refuse(op->program, "input %zu is missing", index + 1);
    return op->inputs[index];
}

tensor picture_input(const operation *op)
{
    tensor in = input(op, 0);
    if (in.rank != PICTURE_RANK || in.size[BATCH] != 1 || !tensor_count(in))
        refuse(op->program, "its input is %s, not 1 x channels x rows x columns", tensor_shape(in).text);
    return in;
}

static const onnx_attribute *attribute(const operation *op, const char *name)
{
    for (size_t i = 0; i < op->node->attribute_count; i++)
        if (!strcmp(op->node->attributes[i].name, name))
            return &op->node->attributes[i];
    return NULL;
}

tensor array_as_tensor(program *self, const onnx_array *array)
{
    tensor out = {.rank = array->rank, .constant = true, .whole = array->whole};
    memcpy(out.size, array->size, sizeof out.size);
    out = tensor_in_order(allocate(self, out));
    if (array->count)
        memcpy(out.data, array->values, array->count * sizeof(float));
    return out;
}

tensor setting(const operation *op, const char *name, size_t index)
{
    const onnx_attribute *given = attribute(op, name);
    tensor found = given                            ? array_as_tensor(op->program, &given->numbers)
                   : index < op->node->inputs.count ? op->inputs[index]
                                                    : (tensor){0};
    if (found.data && !found.constant)
        refuse(op->program, "its %s must not depend on the picture", name);
    return found.data && tensor_count(found) ? laid_out(op->program, found, tensor_in_order) : (tensor){0};
}

float real_at(const operation *op, tensor list, int64_t index, float otherwise)
{
    if (list.data && (index >= tensor_count(list) || isnan(list.data[index])))
        refuse(op->program, "a list of its settings has no number %lld", (long long)index + 1);
    return list.data ? list.data[index] : otherwise;
}

int64_t whole_at(const operation *op, tensor list, int64_t index, int64_t otherwise)
{
    return list.data ? (int64_t)fmaxf(-LARGEST_WHOLE, fminf(real_at(op, list, index, 0), LARGEST_WHOLE))
                     : otherwise;
}

float real_attribute(const operation *op, const char *name, float otherwise)
{
    return real_at(op, setting(op, name, NO_INPUT), 0, otherwise);
}

int64_t whole_attribute(const operation *op, const char *name, int64_t otherwise)
{
    return whole_at(op, setting(op, name, NO_INPUT), 0, otherwise);
}

int choice_attribute(const operation *op, const char *name, const char *choices)
{
    const onnx_attribute *given = attribute(op, name);
    if (!given)
        return 0;
    for (int place = 0; *choices; place++) {
        size_t length = strcspn(choices, "|");
        if (strlen(given->text) == length && !strncmp(given->text, choices, length))
            return place;
        choices += length + (choices[length] == '|');
    }
    refuse(op->program, "the %s '%s' is not supported", name, given->text);
}

int axis_among(const operation *op, int64_t axis, int rank)
{
    if (rank > MOST_AXES)
        refuse(op->program, "its result would have over %d axes", MOST_AXES);
    if (axis < -rank || axis >= rank)
        refuse(op->program, "there is no axis %lld among %d", (long long)axis, rank);
    return (int)(axis < 0 ? axis + rank : axis);
}

unsigned axes_among(const operation *op, tensor list, int rank)
{
    unsigned axes = 0;
    for (int64_t i = 0; list.data && i < tensor_count(list); i++)
        axes |= 1U << axis_among(op, whole_at(op, list, i, 0), rank);
    return axes;
}
