/* Seeded random numbers that are the same on every machine: SplitMix64 (Steele, Lea and Flood 2014). */
#ifndef CAMBER_RANDOM_H
#define CAMBER_RANDOM_H

#include <camber/type.h>
#include <math.h>

typedef struct {
    uint64_t state; /* any seed will do */
} cmb_random;

static inline uint64_t cmb_random_bits(cmb_random *random)
{
    uint64_t bits = random->state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

/* An independent stream for one of many things, such as a task or an object. */
static inline cmb_random cmb_random_stream(uint64_t seed, uint64_t index)
{
    cmb_random mixer = {index};
    cmb_random stream = {seed ^ cmb_random_bits(&mixer)};
    stream.state = cmb_random_bits(&stream);
    return stream;
}

/* In [low, high). */
static inline double cmb_random_uniform(cmb_random *random, double low, double high)
{
    return low + (high - low) * ((double)(int64_t)(cmb_random_bits(random) >> 11) * 0x1p-53);
}

static inline size_t cmb_random_below(cmb_random *random, size_t count)
{
    return count ? (size_t)(cmb_random_bits(random) % count) : 0;
}

static inline bool cmb_random_chance(cmb_random *random, double probability)
{
    return cmb_random_uniform(random, 0, 1) < probability;
}

/* Of mean 0, by Box and Muller's transform. */
static inline double cmb_random_normal(cmb_random *random, double deviation)
{
    double radius = sqrt(-2 * log(1 - cmb_random_uniform(random, 0, 1)));
    return deviation * radius * cos(cmb_random_uniform(random, 0, 6.283185307179586));
}

#endif
