#include "timing.h"

#include <math.h>
#include <time.h>

uint64_t now_nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

uint64_t pace_await(pace *self, double seconds)
{
    enum { SLACK = 1000000 }; /* ns, by which a tick may start late */
    uint64_t now = now_nanoseconds();
    self->start = self->start ? self->start : now;
    uint64_t due = self->start + (uint64_t)fmin(seconds / self->factor * 1e9, 1e18);
    self->missed += now > due + SLACK;
    self->worst = now > due + self->worst ? now - due : self->worst;
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME,
                    &(struct timespec){(time_t)(due / 1000000000), (long)(due % 1000000000)}, NULL);
    return now_nanoseconds();
}

void timing_add(timing *self, uint64_t nanoseconds)
{
    /* The leading bit gives the octave, and the four after it the step. */
    unsigned shift = 59 - (unsigned)__builtin_clzll(nanoseconds | TIMING_STEPS_PER_OCTAVE);
    size_t bucket = (size_t)shift * TIMING_STEPS_PER_OCTAVE + (nanoseconds >> shift);
    self->histogram[bucket < TIMING_BUCKETS ? bucket : TIMING_BUCKETS - 1]++;
    self->nanoseconds += nanoseconds;
    self->steps++;
}

double timing_quantile(const timing *self, double share)
{
    double left = ceil(share * (double)self->steps);
    for (int bucket = 0; bucket < TIMING_BUCKETS && self->steps; bucket++) {
        left -= self->histogram[bucket];
        int shift = bucket < TIMING_STEPS_PER_OCTAVE ? 0 : bucket / TIMING_STEPS_PER_OCTAVE - 1;
        if (left <= 0)
            return ldexp(bucket - shift * TIMING_STEPS_PER_OCTAVE + 0.5, shift);
    }
    return 0;
}
