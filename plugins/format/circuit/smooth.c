/* Noise in a line's points is far larger in its curvature, on which speed and steering depend. So the noise
 * is measured, and each point is replaced by a parabola's that is fitted over as much of the line as brings
 * the curvature's noise down (Cleveland and Devlin 1988). */
#include "line.h"

#define EXACT 1e-3           /* 1/m: noise over the step squared, up to which a line is left as it is */
#define SPARSE 8.0           /* m between points, from which they are a drawing and no recording */
#define CURVATURE_NOISE 1e-3 /* 1/m, that is aimed for */
#define WIDEST_KERNEL 6.0    /* m, of its standard deviation; a wider one would cut corners */
#define KERNEL_GAIN 1.2      /* the curvature's noise for noise, step and kernel of 1 m */
#define KERNEL_REACH 4.0     /* standard deviations */

/* The miss of a normal variable is below this many deviations at this share of its draws. */
#define SHARE 0.8
#define DEVIATIONS 1.28

/* How far a point lies beside the cubic through its four neighbours, scaled to the noise of one point. */
static double miss_at(const centre_line *line, size_t middle)
{
    double along[5] = {0}, squares = 1;
    for (size_t i = 1; i < 5; i++)
        along[i] = along[i - 1] + step_after(line, middle + i - 3);
    cmb_point here = place_at(line, middle), miss = {0, 0};
    for (size_t i = 0; i < 5; i++) {
        double weight = i != 2;
        for (size_t k = 0; k < 5; k++)
            weight *= k == i || k == 2 ? 1 : (along[2] - along[k]) / (along[i] - along[k]);
        miss = cmb_add(miss, cmb_scale(cmb_sub(place_at(line, middle + i - 2), here), weight));
        squares += weight * weight;
    }
    return cmb_norm(miss) / sqrt(squares);
}

static double noise_of(const centre_line *line)
{
    double *misses = CMB_NEW(double, line->count);
    for (size_t i = 2; i + 2 < line->count; i++)
        misses[i - 2] = miss_at(line, i);
    double noise = quantile(misses, line->count - 4, SHARE) / DEVIATIONS;
    free(misses);
    return noise;
}

typedef struct {
    double powers[5];     /* weighted sums of the distance's powers */
    cmb_point moments[3]; /* and of the offsets times those */
} sums;

static void add_to(sums *fit, double along, cmb_point offset)
{
    double term = exp(-along * along / 2);
    for (int power = 0; power < 5; power++, term *= along) {
        fit->powers[power] += term;
        if (power < 3)
            fit->moments[power] = cmb_add(fit->moments[power], cmb_scale(offset, term));
    }
}

static cmb_point fitted(const centre_line *line, size_t index, double kernel)
{
    cmb_point here = place_at(line, index);
    sums fit = {.powers = {1}};
    for (int sense = -1; sense <= 1; sense += 2) {
        size_t room = line->closed ? (line->count - 1) / 2 : sense < 0 ? index : line->count - 1 - index;
        double along = 0;
        for (size_t at = index + line->count; room > 0 && fabs(along) < KERNEL_REACH; room--, at += sense) {
            along += sense * cmb_distance(place_at(line, at), place_at(line, at + sense)) / kernel;
            add_to(&fit, along, cmb_sub(place_at(line, at + sense), here));
        }
    }

    /* The parabola's constant term, by Cramer's rule. */
    const double *s = fit.powers;
    double cofactors[] = {s[2] * s[4] - s[3] * s[3], s[2] * s[3] - s[1] * s[4], s[1] * s[3] - s[2] * s[2]};
    double determinant = s[0] * cofactors[0] + s[1] * cofactors[1] + s[2] * cofactors[2];
    for (int i = 0; i < 3 && determinant > 1e-6; i++)
        here = cmb_add(here, cmb_scale(fit.moments[i], cofactors[i] / determinant));
    return here;
}

void smooth_if_noisy(centre_line *line)
{
    const size_t fewest = 12;
    double step = usual_step(line), noise = line->count >= fewest && step < SPARSE ? noise_of(line) : 0;
    if (!(noise > EXACT * step * step))
        return;
    double kernel =
        fmin(pow(KERNEL_GAIN * noise * sqrt(step) / CURVATURE_NOISE, 0.4), fmax(WIDEST_KERNEL, 1.5 * step));
    line_point *smooth = CMB_NEW(line_point, line->count);
    for (size_t i = 0; i < line->count; i++)
        smooth[i] = (line_point){fitted(line, i, kernel), line->points[i].sides};
    free(line->points);
    line->points = smooth;
}
