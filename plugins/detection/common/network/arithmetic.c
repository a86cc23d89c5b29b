#include "arithmetic.h"

#include <math.h>

#define ARITHMETIC(name, expression)                                                                         \
    static inline float name##_of(float a, float b)                                                          \
    {                                                                                                        \
        (void)b;                                                                                             \
        return expression;                                                                                   \
    }                                                                                                        \
    void name(row_of_numbers row)                                                                            \
    {                                                                                                        \
        if (row.out_stride == 1 && row.a_stride == 1 &&                                                      \
            row.b_stride == 1) /* the compiler makes vectors of this */                                      \
            for (int64_t i = 0; i < row.count; i++)                                                          \
                row.out[i] = name##_of(row.a[i], row.b[i]);                                                  \
        else                                                                                                 \
            for (int64_t i = 0; i < row.count; i++)                                                          \
                row.out[i * row.out_stride] = name##_of(row.a[i * row.a_stride], row.b[i * row.b_stride]);   \
    }

ARITHMETIC(copy, a)
ARITHMETIC(add, a + b)
ARITHMETIC(subtract, a - b)
ARITHMETIC(multiply, (a * b))
ARITHMETIC(divide, a / b)
ARITHMETIC(larger, a > b ? a : b)
ARITHMETIC(smaller, a < b ? a : b)
ARITHMETIC(power, powf(a, b))
ARITHMETIC(negative, -a)
ARITHMETIC(absolute, fabsf(a))
ARITHMETIC(root, sqrtf(a))
ARITHMETIC(exponential, expf(a))
ARITHMETIC(logarithm, logf(a))
ARITHMETIC(round_down, floorf(a))
ARITHMETIC(round_up, ceilf(a))
ARITHMETIC(truncate_towards_zero, truncf(a))
ARITHMETIC(sigmoid, 1 / (1 + expf(-a)))
ARITHMETIC(hyperbolic_tangent, tanhf(a))
ARITHMETIC(error_function, erff(a))
ARITHMETIC(soft_plus, fmaxf(a, 0) + log1pf(expf(-fabsf(a))))
ARITHMETIC(hard_swish, a <= -3 ? 0 : a >= 3 ? a : a * (a + 3) / 6)
ARITHMETIC(leaky, a < 0 ? a * b : a)
ARITHMETIC(exponential_linear, a < 0 ? b * expm1f(a) : a)
