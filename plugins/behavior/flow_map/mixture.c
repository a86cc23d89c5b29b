/* 1. Mean shift finds the modes, which start one Gaussian each.
 * 2. While the people suffice, the heaviest is doubled into a narrow and a broad one: streams have long
 * tails.
 * 3. EM fits them beside a fixed, broad Gaussian for strays, with priors that matter where people are few. */
#include "mixture.h"

#include <camber/geometry.h>

#define SHIFT_TOLERANCE 0.02 /* bandwidths */
#define SAME_MODE 1.0        /* bandwidths */
#define PEOPLE_A_FLOW 3.0    /* that a doubled flow needs */
#define NARROW 0.55          /* of a doubled flow's deviations; the broad one has the inverse */
#define LEAST_WEIGHT 1e-3
#define LEAST_SD 0.03 /* rad and m/s */
#define FAR 20.0      /* half a squared Mahalanobis distance, beyond which a density is 0 */
enum { SEEDS = 24, SHIFTS = 10, SHIFT_SAMPLES = 64, EM_ROUNDS = 12 };

static velocity offset_of(velocity sample, double direction, double speed)
{
    double turn = sample.direction - direction;
    return (velocity){turn + (turn > CMB_PI    ? -2 * CMB_PI
                              : turn < -CMB_PI ? 2 * CMB_PI
                                               : 0),
                      sample.speed - speed};
}

static double in_bandwidths(velocity offset, const mixture_options *options)
{
    return cmb_square(offset.direction / options->direction_sd) +
           cmb_square(offset.speed / options->speed_sd);
}

static velocity shift_to_mode(velocity at, const velocity *samples, size_t count,
                              const mixture_options *options)
{
    for (int shift = 0; shift < SHIFTS; shift++) {
        velocity sum = {0, 0};
        double total = 1e-12;
        for (size_t i = 0; i < count; i += 1 + count / SHIFT_SAMPLES) {
            velocity offset = offset_of(samples[i], at.direction, at.speed);
            double half = in_bandwidths(offset, options) / 2, weight = half < FAR ? expf((float)-half) : 0;
            sum.direction += weight * offset.direction, sum.speed += weight * offset.speed, total += weight;
        }
        velocity step = {sum.direction / total, sum.speed / total};
        at = (velocity){cmb_wrap(at.direction + step.direction), at.speed + step.speed};
        if (in_bandwidths(step, options) < cmb_square(SHIFT_TOLERANCE))
            break;
    }
    return at;
}

static size_t heaviest(const cmb_flow *flows, size_t count)
{
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = flows[i].weight > flows[best].weight ? i : best;
    return best;
}

/* The modes that most seeds reach. */
static size_t find_modes(cmb_flow *flows, size_t most, const velocity *samples, size_t count,
                         const mixture_options *options)
{
    cmb_flow modes[SEEDS];
    size_t seeds = count < SEEDS ? count : SEEDS, found = 0, kept = 0;
    for (size_t seed = 0; seed < seeds; seed++) {
        velocity mode = shift_to_mode(samples[seed * count / seeds], samples, count, options);
        size_t i = 0;
        while (i < found &&
               in_bandwidths(offset_of(mode, modes[i].direction, modes[i].speed), options) > SAME_MODE)
            i++;
        if (i == found)
            modes[found++] =
                (cmb_flow){0, mode.direction, mode.speed, options->direction_sd, options->speed_sd, 0};
        modes[i].weight += 1.0 / (double)seeds;
    }
    for (; kept < most && found; kept++) {
        size_t best = heaviest(modes, found);
        flows[kept] = modes[best];
        modes[best] = modes[--found];
    }
    return kept;
}

static size_t double_heaviest(cmb_flow *flows, size_t count, size_t most, double people)
{
    for (; count && count < most && flows[heaviest(flows, count)].weight * people > 2 * PEOPLE_A_FLOW;
         count++) {
        cmb_flow *narrow = &flows[heaviest(flows, count)], *broad = &flows[count];
        narrow->weight /= 2;
        *broad = *narrow;
        narrow->direction_sd *= NARROW, narrow->speed_sd *= NARROW;
        broad->direction_sd /= NARROW, broad->speed_sd /= NARROW;
    }
    return count;
}

/* A weighted density is scale * exp(-(a turn^2 + b turn haste + c haste^2)). */
typedef struct {
    double scale, a, b, c;
} bell;

static bell bell_of(cmb_flow flow)
{
    double rest = 1 - cmb_square(flow.correlation), area = flow.direction_sd * flow.speed_sd;
    return (bell){flow.weight / (area * sqrt(rest)), 0.5 / (rest * cmb_square(flow.direction_sd)),
                  -flow.correlation / (rest * area), 0.5 / (rest * cmb_square(flow.speed_sd))};
}

static double height_of(bell shape, velocity offset)
{
    double half = (shape.a * offset.direction + shape.b * offset.speed) * offset.direction +
                  shape.c * cmb_square(offset.speed);
    return half < FAR ? shape.scale * expf((float)-half) : 0;
}

typedef struct {
    double weight, turn, haste, turn_turn, turn_haste, haste_haste;
} moments;

/* The expectation step. Of the windings, only the two nearest can matter. */
static void add_sample(moments *sums, const cmb_flow *flows, const bell *bells, size_t count, velocity sample)
{
    velocity offsets[2 * MOST_FLOWS];
    double heights[2 * MOST_FLOWS], total = 1e-12;
    for (size_t i = 0; i < 2 * count; i++) {
        offsets[i] = offset_of(sample, flows[i / 2].direction, flows[i / 2].speed);
        offsets[i].direction -= i % 2 ? copysign(2 * CMB_PI, offsets[i].direction) : 0;
        total += heights[i] = height_of(bells[i / 2], offsets[i]);
    }
    for (size_t i = 0; i < 2 * count; i++) {
        if (heights[i] == 0)
            continue;
        moments *sum = &sums[i / 2];
        double share = heights[i] / total, turn = offsets[i].direction, haste = offsets[i].speed;
        sum->weight += share, sum->turn += share * turn, sum->haste += share * haste;
        sum->turn_turn += share * turn * turn, sum->turn_haste += share * turn * haste,
            sum->haste_haste += share * haste * haste;
    }
}

/* The maximisation step, for a flow that is worth so many people. */
static void refit(cmb_flow *flow, moments sum, double people, const mixture_options *options)
{
    if (sum.weight < LEAST_WEIGHT)
        return;
    double turn = sum.turn / sum.weight, haste = sum.haste / sum.weight,
           trust = people / (people + options->caution);
    flow->direction = cmb_wrap(flow->direction + turn);
    flow->speed += haste;
    flow->direction_sd =
        sqrt(fmax(cmb_square(LEAST_SD), cmb_mix(cmb_square(options->direction_sd),
                                                sum.turn_turn / sum.weight - turn * turn, trust)));
    flow->speed_sd =
        sqrt(fmax(cmb_square(LEAST_SD), cmb_mix(cmb_square(options->speed_sd),
                                                sum.haste_haste / sum.weight - haste * haste, trust)));
    flow->correlation =
        trust * trust * (sum.turn_haste / sum.weight - turn * haste) / (flow->direction_sd * flow->speed_sd);
}

size_t fit_mixture(cmb_flow flows[MOST_FLOWS], const velocity *samples, size_t count, double people,
                   const mixture_options *options)
{
    size_t most = (size_t)options->most_flows - 1, kept = 0;
    size_t fitted = double_heaviest(flows, find_modes(flows, most, samples, count, options), most, people);
    flows[fitted] = options->stray;
    flows[fitted].weight = options->strays / (people + options->strays);
    for (int round = 0; round < EM_ROUNDS && count; round++) {
        moments sums[MOST_FLOWS] = {{0}};
        bell bells[MOST_FLOWS];
        for (size_t i = 0; i <= fitted; i++)
            bells[i] = bell_of(flows[i]);
        for (size_t i = 0; i < count; i++)
            add_sample(sums, flows, bells, fitted + 1, samples[i]);
        for (size_t i = 0; i <= fitted; i++) {
            double own = people * sums[i].weight / (double)count;
            flows[i].weight = own + (i == fitted ? options->strays : 0);
            if (i < fitted)
                refit(&flows[i], sums[i], own, options);
        }
    }
    double total = 0, least = LEAST_WEIGHT * flows[heaviest(flows, fitted + 1)].weight;
    for (size_t i = 0; i <= fitted; i++)
        if (flows[i].weight >= least)
            total += (flows[kept++] = flows[i]).weight;
    for (size_t i = 0; i < kept; i++)
        flows[i].weight /= total;
    return kept;
}
