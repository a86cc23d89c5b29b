/* An AVX2 path that is chosen at run time, beside a portable one. */
#ifndef CAMBER_SIMD_H
#define CAMBER_SIMD_H

#include <stdbool.h>

/* Marks a function that may be called only if cmb_has_avx2(). */
#ifdef __x86_64__
#define CMB_AVX2 __attribute__((target("avx2")))
#else
#define CMB_AVX2
#endif

/* Marks a loop that is compiled anew into each caller, for that caller's processor. */
#define CMB_KERNEL static inline __attribute__((always_inline))

static inline bool cmb_has_avx2(void)
{
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

#endif
