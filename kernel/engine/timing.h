/* Step times, in a histogram whose buckets are 3 to 6 % wide, so that a long run takes no more memory. */
#ifndef KERNEL_ENGINE_TIMING_H
#define KERNEL_ENGINE_TIMING_H

#include <stdint.h>

enum { TIMING_STEPS_PER_OCTAVE = 16, TIMING_BUCKETS = 41 * TIMING_STEPS_PER_OCTAVE };

typedef struct {
    uint64_t steps, nanoseconds;
    uint32_t histogram[TIMING_BUCKETS];
} timing;

/* Holds ticks to the wall clock. */
typedef struct {
    double factor;                 /* 0 for as fast as they go */
    uint64_t start, missed, worst; /* ns, ticks, ns */
} pace;

/* Sleeps until so many seconds of the run are due, and returns the time. */
uint64_t pace_await(pace *self, double seconds);

uint64_t now_nanoseconds(void);
void timing_add(timing *self, uint64_t nanoseconds);
double timing_quantile(const timing *self, double share);

#endif
