/* Road models for the tests and the benchmark: straight along x, with boundaries that may jump between
 * segments. */
#ifndef TESTS_CORRIDOR_MODELS_H
#define TESTS_CORRIDOR_MODELS_H

#include "plugins/corridor/multi_hypothesis/inference.h"

#include <camber/memory.h>
#include <camber/random.h>

static inline void add_lines(cmb_road_hypotheses *road, const double *offsets, size_t count, int32_t kind)
{
    cmb_boundary *lines = CMB_NEW(cmb_boundary, count);
    double x = 10.0 * (double)road->segment_count;
    for (size_t i = 0; i < count; i++)
        lines[i] = (cmb_boundary){{x, offsets[i]}, {x + 10, offsets[i]}, kind, 0};
    cmb_hypotheses_add_segment(road, lines, count);
    free(lines);
}

static inline void add_lane(cmb_road_hypotheses *road, size_t hypothesis, int32_t left, int32_t right)
{
    cmb_hypotheses_add_roadway(road, hypothesis, &(cmb_strip){left, right, CMB_THRU_LANE, 0}, 1);
}

/* Each side has `lines` boundaries, from 0.3 to 2.5 m off the centre. */
static inline void make_random_road(cmb_road_hypotheses *road, cmb_random *random, size_t count,
                                    size_t segments, size_t lines)
{
    double *shares = CMB_NEW(double, count), *offsets = CMB_NEW(double, 2 * lines), sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += shares[i] = pow(cmb_random_uniform(random, 0.1, 1), 4);
    for (size_t i = 0; i < count; i++)
        shares[i] /= sum;
    cmb_hypotheses_begin(road, shares, count);
    for (size_t segment = 0; segment < segments; segment++) {
        for (size_t i = 0; i < lines; i++) {
            offsets[i] = 2.5 - 2.2 * ((double)i + cmb_random_uniform(random, 0, 1)) / (double)lines;
            offsets[2 * lines - 1 - i] =
                -2.5 + 2.2 * ((double)i + cmb_random_uniform(random, 0, 1)) / (double)lines;
        }
        add_lines(road, offsets, 2 * lines, CMB_DASHED_LINE);
        for (size_t i = 0; i < count; i++) {
            int32_t left = (int32_t)cmb_random_below(random, lines);
            add_lane(road, i, left, (int32_t)(lines + cmb_random_below(random, lines)));
        }
    }
    free(shares);
    free(offsets);
}

/* By the definition, with coordinates. */
static inline double probability_within(const cmb_road_hypotheses *road, size_t segment, double left,
                                        double right)
{
    double sum = 0;
    for (size_t i = 0; i < road->count; i++) {
        const cmb_strip *lane =
            &road->strips[road->roadway_strips[road->roadways[road->courses[segment * road->count + i]]
                                                   .strips.first]];
        if (road->boundaries[lane->left].start.y >= left && road->boundaries[lane->right].start.y <= right)
            sum += road->probabilities[i];
    }
    return sum;
}

/* The highest probability of any drivable pair of a segment's boundaries. */
static inline double exhaustive_search(const cmb_road_hypotheses *road, size_t segment, double width)
{
    const cmb_range range = road->segments[segment].boundaries;
    const cmb_boundary *lines = road->boundaries + range.first;
    double best = 0;
    for (size_t left = 0; left < range.count; left++)
        for (size_t right = left + 1; right < range.count; right++)
            if (lines[left].start.y - lines[right].start.y >= width)
                best =
                    fmax(best, probability_within(road, segment, lines[left].start.y, lines[right].start.y));
    return best;
}

#endif
