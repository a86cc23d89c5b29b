#include "plugins/behavior/flow_map/imputation.h"
#include "plugins/behavior/flow_map/rhythms.h"
#include "tests/support/test.h"

#include <camber/memory.h>

static const mixture_options OPTIONS = {8, 2, 1, 0.25, 0.25, {1, 0, 1.3, 2.5, 0.5, 0}};

/* The weight, mean direction and mean speed of the flows within a radian of a direction. */
static cmb_flow stream_near(const cmb_flow *flows, size_t count, double direction)
{
    cmb_flow sum = {0};
    for (size_t i = 0; i < count; i++) {
        double turn = cmb_wrap(flows[i].direction - direction),
               weight = fabs(turn) < 1 && flows[i].direction_sd < 1 ? flows[i].weight : 0;
        sum.weight += weight, sum.direction += weight * turn, sum.speed += weight * flows[i].speed;
        sum.direction_sd += weight * (cmb_square(flows[i].direction_sd) + turn * turn);
    }
    return (cmb_flow){sum.weight,
                      direction + sum.direction / sum.weight,
                      sum.speed / sum.weight,
                      sqrt(sum.direction_sd / sum.weight),
                      0,
                      0};
}

TEST(two_streams_are_recovered_also_where_one_straddles_pi)
{
    enum { COUNT = 2000 };
    velocity samples[COUNT];
    cmb_random random = {1};
    for (int i = 0; i < COUNT; i++) {
        bool west = cmb_random_chance(&random, 0.7);
        samples[i].direction = cmb_wrap((west ? CMB_PI : 0.8) + cmb_random_normal(&random, west ? 0.2 : 0.1));
        samples[i].speed = (west ? 1.5 : 0.9) + cmb_random_normal(&random, 0.15);
    }
    cmb_flow flows[MOST_FLOWS];
    size_t count = fit_mixture(flows, samples, COUNT, COUNT, &OPTIONS);
    EXPECT(count <= 8);
    cmb_flow west = stream_near(flows, count, CMB_PI), other = stream_near(flows, count, 0.8);
    EXPECT_NEAR(west.weight, 0.7, 0.03);
    EXPECT_NEAR(west.direction, CMB_PI, 0.02);
    EXPECT_NEAR(west.direction_sd, 0.2, 0.02);
    EXPECT_NEAR(west.speed, 1.5, 0.02);
    EXPECT_NEAR(other.direction, 0.8, 0.02);
    EXPECT_NEAR(other.speed, 0.9, 0.02);
}

TEST(one_person_leaves_room_for_others_and_nobody_leaves_only_that)
{
    velocity same[100];
    for (int i = 0; i < 100; i++)
        same[i] = (velocity){1, 1.2};
    cmb_flow flows[MOST_FLOWS];
    EXPECT(fit_mixture(flows, same, 100, 1, &OPTIONS) == 2);
    EXPECT(flows[0].direction_sd > 0.15 && flows[1].weight >= 0.5);
    EXPECT(fit_mixture(flows, same, 0, 0, &OPTIONS) == 1 && flows[0].weight == 1 &&
           flows[0].direction_sd == 2.5);
}

static void add(sightings *all, cmb_point place, double direction, double time, int64_t id)
{
    CMB_PUSH(all->items, all->count,
             (sighting){.place = place, cmb_direction(direction), {direction, 1}, time, id});
}

TEST(between_two_streams_monte_carlo_keeps_both_and_nadaraya_watson_blends_them)
{
    sightings all = {0};
    for (int i = 0; i < 40; i++)
        add(&all, cmb_xy(i % 2 ? -0.5 : 1.5, 0.5), CMB_PI / 2 + (i % 2 ? 0.6 : -0.6), i, i);
    sightings_sort(&all, 1);
    imputation *around = CMB_NEW(imputation, 1);
    double blended[3] = {0};
    for (int method = MONTE_CARLO; method <= NO_IMPUTATION; method++) {
        impute(around, &all, (cell){0, 0}, &(imputation_options){method, 10, 1, 0}, &(cmb_random){1});
        for (size_t i = 0; i < around->count; i++)
            blended[method] +=
                (fabs(around->samples[i].direction - CMB_PI / 2) < 0.5) / (double)around->count;
        EXPECT((around->count == 0) == (method == NO_IMPUTATION));
    }
    EXPECT(blended[MONTE_CARLO] == 0);
    EXPECT_NEAR(blended[NADARAYA_WATSON], 14 / 16.0, 0.08); /* all but four draws of one stream */
    free(around->neighbours);
    free(around);
    free(all.items);
}

TEST(many_rows_of_one_person_count_once)
{
    sightings all = {0};
    for (int i = 0; i < 50; i++)
        add(&all, cmb_xy(0.5, 0.5), 0, i, 7);
    sightings_sort(&all, 1);
    imputation *around = CMB_NEW(imputation, 1);
    impute(around, &all, (cell){0, 0}, &(imputation_options){MONTE_CARLO, 10, 2, 1}, &(cmb_random){1});
    EXPECT_NEAR(around->people, 1, 1e-9);
    free(around->neighbours);
    free(around);
    free(all.items);
}

TEST(a_place_that_is_busy_by_day_has_a_square_waves_first_term_and_chance_has_none)
{
    const double day = 86400, interval = 600;
    rhythm_options options = {interval, 7 * day, 3600, 2, 0, 4 * day - 1};
    sightings daily = {0}, chance = {0};
    cmb_random random = {3};
    for (int i = 0; i < 4 * 144; i++) {
        if (i % 144 >= 48 && i % 144 < 120) /* from 8 to 20 o'clock */
            add(&daily, cmb_xy(0, 0), 0, i * interval + 1, i),
                add(&daily, cmb_xy(0, 0), 0, i * interval + 2, i);
        if (cmb_random_chance(&random, 0.3))
            add(&chance, cmb_xy(0, 0), 0, i * interval, i);
    }
    cmb_flow_place place = {.rhythms = (cmb_rhythm[MOST_RHYTHMS]){{0}}};
    find_rhythms(&place, daily.items, daily.items + daily.count, &options);
    EXPECT_NEAR(place.busy, 0.5, 1e-9);
    EXPECT(place.rhythm_count == 2);
    EXPECT_NEAR(place.rhythms[0].period, day, 1e-6);
    EXPECT_NEAR(place.rhythms[0].amplitude, 2 / CMB_PI, 1e-3);
    EXPECT_NEAR(cmb_wrap(place.rhythms[0].phase - 2 * CMB_PI * 14 / 24), 0, 1e-6);
    EXPECT_NEAR(place.rhythms[1].period, day / 3, 1e-6);
    find_rhythms(&place, chance.items, chance.items + chance.count, &options);
    EXPECT(place.rhythm_count == 0);
    free(daily.items);
    free(chance.items);
}
