/* What a graph becomes for one size of input: a row of steps over tensors that are allocated once. A step
 * whose result is constant is done at once and not kept, which takes care of all that a graph computes of
 * shapes. */
#ifndef PROGRAM_H
#define PROGRAM_H

#include "arithmetic.h"
#include "convolution.h"

#include <setjmp.h>

typedef struct {
    arithmetic *function; /* out = function(a, b) */
    tensor out, a, b;
    int axis; /* with `taken`, entry i of `out` along it is made of entry taken[i] of `a` and `b` */
    const float *taken;
    convolution *convolution; /* or else this */
} program_step;

typedef struct {
    program_step *steps;
    size_t step_count;
    void **blocks;
    size_t block_count;
    double numbers; /* allocated so far */

    const char *path;
    const onnx_node *node; /* that is being translated, if any */
    cmb_error *error;
    jmp_buf refused;
} program;

/* Records the error, with the file and the node, and jumps to `refused`. The program owns all memory. */
_Noreturn void refuse(program *self, const char *format, ...) CMB_PRINTF(2);

/* Refuses a shape that no memory holds, before its count can overflow. */
tensor checked(program *self, tensor shape);

/* Zeros, with the shape and the flags of another. */
tensor allocate(program *self, tensor like);
tensor list_of(program *self, int64_t count);
tensor number(program *self, float value);

/* `a` and `b` are broadcast to `out`. */
void write_to(program *self, tensor out, arithmetic *function, tensor a, tensor b);
tensor unary(program *self, arithmetic *function, tensor a);
tensor binary(program *self, arithmetic *function, tensor a, tensor b);
tensor filled(program *self, tensor like, float value);

/* Folds the axes whose bits are set to size 1, by `add` or `larger`. */
tensor reduce(program *self, arithmetic *function, tensor a, unsigned axes);
tensor mean(program *self, tensor a, unsigned axes);

/* The entries along an axis that a dense list names. They must exist. */
tensor take(program *self, tensor a, int axis, tensor places);

/* The same numbers with the strides of `layout`, copied if need be. */
tensor laid_out(program *self, tensor a, tensor (*layout)(tensor));
tensor reshape(program *self, tensor a, tensor shape);

/* Gives the convolution its output, of that shape. */
tensor convolve(program *self, convolution layer, tensor shape);

void program_run(const program *self, const cmb_host *host);
void program_free(program *self);

#endif
