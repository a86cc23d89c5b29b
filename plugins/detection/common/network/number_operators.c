/* Arithmetic, activations, sums and normalisations. */
#include "operators.h"

#include <math.h>

static tensor of_one(const operation *op)
{
    return unary(op->program, op->function, input(op, 0));
}

static tensor of_several(const operation *op)
{
    tensor out = binary(op->program, op->function, input(op, 0), input(op, 1));
    for (size_t i = 2; i < op->node->inputs.count; i++)
        out = binary(op->program, op->function, out, input(op, i));
    return out.whole ? unary(op->program, truncate_towards_zero, out) : out;
}

static tensor with_number(const operation *op, arithmetic *function, tensor a, float b)
{
    return binary(op->program, function, a, number(op->program, b));
}

static tensor relu(const operation *op)
{
    tensor in = input(op, 0);
    const program *steps = op->program;
    convolution *last = steps->step_count ? steps->steps[steps->step_count - 1].convolution : NULL;
    if (!op->follows_convolution || !last || last->out.data != in.data)
        return with_number(op, larger, in, 0);
    last->lowest = 0;
    return in;
}

static tensor with_alpha(const operation *op)
{
    return with_number(op, op->function, input(op, 0),
                       real_attribute(op, "alpha", op->function == leaky ? 0.01F : 1));
}

static tensor between(const operation *op, tensor a, float low, float high)
{
    return with_number(op, smaller, with_number(op, larger, a, low), high);
}

static tensor clip(const operation *op)
{
    return between(op, input(op, 0), real_at(op, setting(op, "min", 1), 0, -INFINITY),
                   real_at(op, setting(op, "max", 2), 0, INFINITY));
}

static tensor hard_sigmoid(const operation *op)
{
    tensor scaled = with_number(op, multiply, input(op, 0), real_attribute(op, "alpha", 0.2F));
    return between(op, with_number(op, add, scaled, real_attribute(op, "beta", 0.5F)), 0, 1);
}

static tensor cast(const operation *op)
{
    enum { FLOAT = 1, INT32 = 6, INT64 = 7, DOUBLE = 11 };
    int64_t type = whole_attribute(op, "to", 0);
    bool whole = type == INT32 || type == INT64;
    if (!whole && type != FLOAT && type != DOUBLE)
        refuse(op->program, "the type %lld is not supported", (long long)type);
    tensor out = whole ? unary(op->program, truncate_towards_zero, input(op, 0)) : input(op, 0);
    out.whole = whole;
    return out;
}

static unsigned axes_from(int first, int rank)
{
    return (1U << rank) - (1U << first);
}

/* With the entry's function, its logarithm. Before operator set 13 it spans all axes from the one named. */
static tensor softmax(const operation *op)
{
    program *steps = op->program;
    tensor in = input(op, 0);
    int axis = axis_among(op, whole_attribute(op, "axis", op->opset < 13 ? 1 : -1), in.rank);
    unsigned axes = op->opset < 13 ? axes_from(axis, in.rank) : 1U << axis;
    tensor lowered = binary(steps, subtract, in, reduce(steps, larger, in, axes));
    tensor powers = unary(steps, exponential, lowered), sum = reduce(steps, add, powers, axes);
    return op->function ? binary(steps, subtract, lowered, unary(steps, logarithm, sum))
                        : binary(steps, divide, powers, sum);
}

/* With no function, the mean. */
static tensor folded(const operation *op, tensor in, unsigned axes)
{
    return op->function ? reduce(op->program, op->function, in, axes) : mean(op->program, in, axes);
}

static tensor reduction(const operation *op)
{
    tensor in = input(op, 0);
    unsigned axes = axes_among(op, setting(op, "axes", 1), in.rank);
    if (!axes && !whole_attribute(op, "noop_with_empty_axes", 0))
        axes = axes_from(0, in.rank);
    tensor out = folded(op, in, axes);
    for (int axis = in.rank - 1; axis >= 0 && !whole_attribute(op, "keepdims", 1); axis--)
        if (axes >> axis & 1)
            out = tensor_without_axis(out, axis);
    return out;
}

static tensor global_pool(const operation *op)
{
    return folded(op, picture_input(op), axes_from(ROW, PICTURE_RANK));
}

/* That input, with a number for each channel of the first. */
static tensor per_channel(const operation *op, size_t index)
{
    tensor list = input(op, index);
    while (list.rank < input(op, 0).rank - 1)
        list = tensor_with_axis(list, list.rank);
    return list;
}

static tensor normalised(const operation *op, tensor centred, tensor variance)
{
    program *steps = op->program;
    tensor deviation =
        unary(steps, root, with_number(op, add, variance, real_attribute(op, "epsilon", 1e-5F)));
    tensor scaled = binary(steps, multiply, centred, binary(steps, divide, per_channel(op, 1), deviation));
    return binary(steps, add, scaled, per_channel(op, 2));
}

static tensor batch_normalisation(const operation *op)
{
    if (op->node->outputs.count > 1)
        refuse(op->program, "it was exported in training mode");
    return normalised(op, binary(op->program, subtract, input(op, 0), per_channel(op, 3)),
                      per_channel(op, 4));
}

static tensor instance_normalisation(const operation *op)
{
    program *steps = op->program;
    tensor in = input(op, 0);
    unsigned axes = axes_from(axis_among(op, ROW, in.rank), in.rank);
    tensor centred = binary(steps, subtract, in, mean(steps, in, axes));
    return normalised(op, centred, mean(steps, unary(steps, multiply, centred), axes));
}

/* `b` holds the columns as its rows. */
static tensor matrix_product(const operation *op, tensor a, tensor b)
{
    if (a.rank < 1 || a.rank == MOST_AXES || b.rank != 2 || a.size[a.rank - 1] != b.size[1])
        refuse(op->program, "the matrices of %s and %s do not fit", tensor_shape(a).text,
               tensor_shape(b).text);
    tensor products = binary(op->program, multiply, tensor_with_axis(a, a.rank - 1), b);
    return tensor_without_axis(reduce(op->program, add, products, 1U << a.rank), a.rank);
}

static tensor transposed_if(bool wanted, tensor in)
{
    tensor out = in;
    for (int axis = 0; wanted && axis < 2; axis++)
        out.size[axis] = in.size[1 - axis], out.stride[axis] = in.stride[1 - axis];
    return in.rank == 2 ? out : in;
}

/* Gemm, and MatMul, which is a Gemm with nothing but its defaults. */
static tensor linear(const operation *op)
{
    tensor out = matrix_product(op, transposed_if(whole_attribute(op, "transA", 0), input(op, 0)),
                                transposed_if(!whole_attribute(op, "transB", 0), input(op, 1)));
    out = with_number(op, multiply, out, real_attribute(op, "alpha", 1));
    if (op->node->inputs.count < 3 || !op->inputs[2].data)
        return out;
    return binary(op->program, add, out,
                  with_number(op, multiply, input(op, 2), real_attribute(op, "beta", 1)));
}

// clang-format off
const operator_entry number_operators[] = {
    {"Add", of_several, add},            {"Sub", of_several, subtract},   {"Mul", of_several, multiply},
    {"Div", of_several, divide},         {"Max", of_several, larger},     {"Min", of_several, smaller},
    {"Sum", of_several, add},            {"Pow", of_several, power},      {"PRelu", of_several, leaky},
    {"Neg", of_one, negative},           {"Abs", of_one, absolute},       {"Sqrt", of_one, root},
    {"Exp", of_one, exponential},        {"Log", of_one, logarithm},      {"Erf", of_one, error_function},
    {"Floor", of_one, round_down},       {"Ceil", of_one, round_up},      {"Cast", cast, NULL},
    {"Relu", relu, NULL},                {"Clip", clip, NULL},            {"Sigmoid", of_one, sigmoid},
    {"Tanh", of_one, hyperbolic_tangent}, {"Softplus", of_one, soft_plus}, {"HardSwish", of_one, hard_swish},
    {"HardSigmoid", hard_sigmoid, NULL}, {"LeakyRelu", with_alpha, leaky}, {"Elu", with_alpha, exponential_linear},
    {"Softmax", softmax, NULL},          {"LogSoftmax", softmax, logarithm},
    {"ReduceMean", reduction, NULL},     {"ReduceSum", reduction, add},   {"ReduceMax", reduction, larger},
    {"GlobalAveragePool", global_pool, NULL},          {"GlobalMaxPool", global_pool, larger},
    {"BatchNormalization", batch_normalisation, NULL}, {"InstanceNormalization", instance_normalisation, NULL},
    {"Gemm", linear, NULL},              {"MatMul", linear, NULL},        {0}};
// clang-format on
