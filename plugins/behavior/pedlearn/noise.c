/* The E step is a disturbance smoother (Koopman 1993) on the model of one who avoids nobody. The M step
 * divides by what the data determine rather than by their number (MacKay 1992): it has the same fixed point
 * as the plain one, and gets there while a person is still in sight. */
#include "noise.h"

static const double LEAST_VARIANCE = 1e-6;

/* The gradient and the curvature of the later innovations' log-likelihood, by the state. */
typedef struct {
    cmb_point slope[PARTS];
    double bend[PARTS][PARTS];
} adjoint;

/* By the state before a linear map, from that by the state after it. */
static adjoint before_map(const adjoint *after, double map[PARTS][PARTS])
{
    adjoint before = {0};
    double half[PARTS][PARTS] = {{0}};
    for (int i = 0; i < PARTS; i++) {
        for (int j = 0; j < PARTS; j++) {
            before.slope[i] = cmb_add(before.slope[i], cmb_scale(after->slope[j], map[j][i]));
            for (int k = 0; k < PARTS; k++)
                half[i][j] += map[k][i] * after->bend[k][j];
        }
    }
    for (int i = 0; i < PARTS; i++)
        for (int j = 0; j < PARTS; j++)
            for (int k = 0; k < PARTS; k++)
                before.bend[i][j] += half[i][k] * map[k][j];
    return before;
}

static adjoint before_correction(const adjoint *after, const filter_step *step)
{
    double map[PARTS][PARTS] = {
        {1 - step->gain[PLACE], 0, 0}, {-step->gain[VELOCITY], 1, 0}, {-step->gain[PREFERRED], 0, 1}};
    adjoint before = before_map(after, map);
    before.slope[PLACE] = cmb_add(before.slope[PLACE], cmb_scale(step->innovation, 1 / step->variance));
    before.bend[PLACE][PLACE] += 1 / step->variance;
    return before;
}

static adjoint before_motion(const adjoint *after, double seconds)
{
    double share = relaxation(seconds);
    double map[PARTS][PARTS] = {
        {1, seconds * (1 - share), seconds * share}, {0, 1 - share, share}, {0, 0, 1}};
    return before_map(after, map);
}

/* The slope along a direction of the state; and the bend. */
static cmb_point along(const adjoint *at, const double direction[PARTS], double *bend)
{
    cmb_point slope = {0};
    *bend = 0;
    for (int i = 0; i < PARTS; i++) {
        slope = cmb_add(slope, cmb_scale(at->slope[i], direction[i]));
        for (int j = 0; j < PARTS; j++)
            *bend += direction[i] * at->bend[i][j] * direction[j];
    }
    return slope;
}

noise_evidence noise_expect(const filter_step *steps, size_t count)
{
    adjoint corrected = {0};
    for (size_t i = count - 1; i > 0; i--) {
        adjoint predicted = before_correction(&corrected, &steps[i]);
        corrected = before_motion(&predicted, steps[i].seconds);
    }
    adjoint predicted = before_correction(&corrected, steps);
    noise_evidence evidence;
    for (int kind = 0; kind < NOISES; kind++) {
        double bend, effect[PARTS], span = kind == SENSOR ? 1 : steps->seconds;
        for (int part = 0; part < PARTS; part++)
            effect[part] = noise_effect(kind, part, steps->seconds);
        cmb_point slope;
        if (kind == SENSOR) {
            slope = cmb_sub(cmb_scale(steps->innovation, 1 / steps->variance),
                            along(&corrected, steps->gain, &bend));
            bend += 1 / steps->variance;
        } else {
            slope = along(&predicted, effect, &bend);
        }
        double variance = steps->assumed.variance[kind] * span;
        evidence.squares[kind] = cmb_square(variance) * cmb_dot(slope, slope) / span;
        evidence.known[kind] = 2 * variance * bend;
    }
    return evidence;
}

void noise_gather(noise_evidence *sums, const noise_evidence *more, double memory)
{
    for (int kind = 0; kind < NOISES; kind++) {
        double kept = 1 - 2 / memory;
        sums->squares[kind] = kept * sums->squares[kind] + more->squares[kind];
        sums->known[kind] = kept * sums->known[kind] + more->known[kind];
    }
}

noise noise_maximise(const noise_evidence *sums, noise prior, double prior_weight)
{
    for (int kind = 0; kind < NOISES; kind++)
        prior.variance[kind] = fmax((sums->squares[kind] + prior_weight * prior.variance[kind]) /
                                        (sums->known[kind] + prior_weight),
                                    LEAST_VARIANCE);
    return prior;
}
