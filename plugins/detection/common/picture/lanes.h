/* Eight floats at once. The compiler gives the same results with AVX2 as without. */
#ifndef PICTURE_LANES_H
#define PICTURE_LANES_H

#include <camber/simd.h>

enum { LANES = 8 };

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));
typedef int lane_integers __attribute__((vector_size(sizeof(lanes))));
typedef float loose_lanes __attribute__((vector_size(sizeof(lanes)), aligned(sizeof(float)), may_alias));

/* Macros, as a function may not take lanes by value on every processor. */
#define LANES_AT(address) (*(loose_lanes *)(address))
#define SUM(v) ((((v)[0] + (v)[4]) + ((v)[1] + (v)[5])) + (((v)[2] + (v)[6]) + ((v)[3] + (v)[7])))
#define POSITIVE(v) ((lanes)((lane_integers)(v) & ((v) > 0)))
#define WHOLE(v) __builtin_convertvector(v, lane_integers)

/* Two from `a`, two from `b`, and the same of their upper halves. */
#define EVENS(a, b) __builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14)
#define ODDS(a, b) __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15)

#endif
