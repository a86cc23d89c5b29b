/* What is done to single numbers. A function of one number ignores `b`. */
#ifndef ARITHMETIC_H
#define ARITHMETIC_H

#include "tensor.h"

arithmetic copy, add, subtract, multiply, divide, larger, smaller, power;
arithmetic negative, absolute, root, exponential, logarithm, round_down, round_up, truncate_towards_zero;
arithmetic sigmoid, hyperbolic_tangent, error_function, soft_plus, hard_swish;

/* `b` is the slope, or the scale, below zero. */
arithmetic leaky, exponential_linear;

#endif
