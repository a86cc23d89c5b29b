#include "rhythms.h"

#include <complex.h>

#define SIGNIFICANCE 3.0 /* standard errors, that an amplitude must exceed */
enum { MOST_HARMONICS = 1024 };

static double interval_of(const sighting *seen, const rhythm_options *options)
{
    return floor((seen->time - options->first) / options->interval);
}

/* The sum of exp(i rate t) over the middles of the busy intervals. At rate 0, their number. */
static double complex sum_of_busy(const sighting *first, const sighting *end, double rate,
                                  const rhythm_options *options)
{
    double complex sum = 0;
    for (const sighting *seen = first; seen < end; seen++)
        if (seen == first || interval_of(seen, options) != interval_of(seen - 1, options))
            sum += cexp(I * rate * (options->first + (interval_of(seen, options) + 0.5) * options->interval));
    return sum;
}

/* The same over all intervals: a geometric series. */
static double complex sum_of_all(double intervals, double rate, const rhythm_options *options)
{
    double half = rate * options->interval / 2;
    return cexp(I * (rate * options->first + half * intervals)) * sin(half * intervals) / sin(half);
}

/* Periods that the watched time cannot tell apart would count one rhythm twice. */
static bool is_new(const cmb_flow_place *place, double period, double watched)
{
    for (size_t i = 0; i < place->rhythm_count; i++)
        if (fabs(1 / period - 1 / place->rhythms[i].period) * watched < 1)
            return false;
    return true;
}

void find_rhythms(cmb_flow_place *place, const sighting *seen, const sighting *end,
                  const rhythm_options *options)
{
    double intervals = floor((options->last - options->first) / options->interval) + 1;
    double watched = intervals * options->interval, shortest = fmax(options->shortest, 2 * options->interval);
    place->busy = creal(sum_of_busy(seen, end, 0, options)) / intervals;
    place->rhythm_count = 0;

    cmb_rhythm spectrum[MOST_HARMONICS];
    size_t count = 0;
    for (int harmonic = 1;
         harmonic <= MOST_HARMONICS && options->longest / harmonic >= shortest && seen < end; harmonic++) {
        double period = options->longest / harmonic, rate = 2 * CMB_PI / period;
        if (period > watched)
            continue;
        double complex term =
            sum_of_busy(seen, end, rate, options) - place->busy * sum_of_all(intervals, rate, options);
        spectrum[count++] = (cmb_rhythm){period, 2 * cabs(term) / intervals, carg(term)};
    }
    double noise = SIGNIFICANCE * sqrt(2 * fmax(place->busy * (1 - place->busy), 1 / intervals) / intervals);
    for (int term = 0; term < options->order; term++) {
        cmb_rhythm best = {.amplitude = noise};
        for (size_t i = 0; i < count; i++)
            best = spectrum[i].amplitude > best.amplitude && is_new(place, spectrum[i].period, watched)
                       ? spectrum[i]
                       : best;
        if (best.period > 0)
            place->rhythms[place->rhythm_count++] = best;
    }
}
