#include "plugins/behavior/pedlearn/pedlearn.h"
#include "plugins/behavior/pedlearn/personality.h"
#include "tests/support/test.h"

#include <camber/random.h>

static const neighbourhood NOBODY = {0};

static cmb_point normal_pair(cmb_random *random, double variance)
{
    double x = cmb_random_normal(random, sqrt(variance));
    return cmb_xy(x, cmb_random_normal(random, sqrt(variance)));
}

/* With no noise in the motion, the state is a straight line, and Kalman's filter fits it by least squares. */
TEST(alone_the_ensemble_fits_the_line_of_least_squares)
{
    const double measured[] = {0.1, 0.9, 2.2, 2.9, 4.1};
    const noise only_sensor = {{[SENSOR] = 0.04}};
    ensemble filter = ensemble_at(cmb_xy(measured[0], 5), 0.04, cmb_xy(0, 0), 1e6);
    for (int i = 1; i < 5; i++)
        ensemble_step(&filter, &NOBODY, only_sensor, 1, cmb_xy(measured[i], 5));
    EXPECT_NEAR(filter.mean.velocity.x, 1, 1e-6);
    EXPECT_NEAR(filter.mean.place.x, 4.04, 1e-6);
    EXPECT_NEAR(filter.mean.place.y, 5, 1e-9);
    EXPECT_NEAR(filter.covariance[2][2], 0.04 / 10, 1e-8);
}

TEST(expectation_maximisation_finds_the_noise_that_made_a_track)
{
    const noise truths[] = {{{0.01, 0.1, 0.01}}, {{0.0001, 0.01, 0.05}}};
    for (const noise *truth = truths; truth < truths + CMB_COUNT(truths); truth++) {
        cmb_random random = {3};
        person_state real = {0};
        ensemble filter = ensemble_at(real.place, 1, real.velocity, 1);
        noise assumed = {{0.001, 0.03, 0.03}}, first = assumed;
        noise_evidence sums = {0};
        filter_step steps[SMOOTHED_STEPS];
        for (int i = 0; i < 60000; i++) {
            real = walk_on(real, &NOBODY, STRIDE);
            cmb_point intent = normal_pair(&random, truth->variance[INTENT] * STRIDE);
            cmb_point both = cmb_add(intent, normal_pair(&random, truth->variance[SWAY] * STRIDE));
            real = (person_state){cmb_add(real.place, cmb_scale(both, STRIDE)), cmb_add(real.velocity, both),
                                  cmb_add(real.preferred, intent)};
            cmb_point seen = cmb_add(real.place, normal_pair(&random, truth->variance[SENSOR]));
            steps[i % SMOOTHED_STEPS] = ensemble_step(&filter, &NOBODY, assumed, STRIDE, seen);
            if (i % SMOOTHED_STEPS < SMOOTHED_STEPS - 1)
                continue;
            noise_evidence evidence = noise_expect(steps, SMOOTHED_STEPS);
            noise_gather(&sums, &evidence, 1000);
            assumed = noise_maximise(&sums, first, 0.01);
        }
        for (int kind = 0; kind < NOISES; kind++)
            EXPECT_NEAR(log2(assumed.variance[kind] / truth->variance[kind]), 0, 1);
    }
}

TEST(the_blend_learns_the_weights_that_made_the_outcomes_despite_outliers)
{
    cmb_random random = {4};
    blend weights = {0};
    cues given;
    cmb_point wanted = {0};
    for (int i = 1; i <= 4000; i++) {
        for (int cue = 0; cue < CUES; cue++)
            given.of[cue] = normal_pair(&random, 1);
        wanted = cmb_xy(0.5 * given.of[OWN_WAY].x + given.of[HABIT].x, -given.of[FLOW_BEND].y);
        blend_learn(&weights, &given, cmb_add(wanted, normal_pair(&random, i % 10 ? 0 : 100)), 1);
        blend_solve(&weights, 1);
    }
    EXPECT_NEAR(cmb_distance(blend_apply(&weights, &given), wanted), 0, 0.05);
}

TEST(a_flow_holds_for_those_who_walk_its_way_also_across_the_seam_of_angles)
{
    flows known = {0};
    cmb_point place = {3, 4}, bends[STEPS];
    for (int i = 0; i < 199; i++)
        flows_learn(&known, flows_join(&known, place, cmb_xy(-1, 0.001)), 5, cmb_xy(0, i % 2 ? 1 : 3));
    EXPECT(known.count == 1);
    flows_expect(&known, place, cmb_xy(-1, -0.001), bends);
    EXPECT_NEAR(bends[5].y, 2, 0.05);
    EXPECT_NEAR(bends[4].y, 0, 0);
    flows_expect(&known, place, cmb_xy(1, 0), bends);
    EXPECT_NEAR(bends[5].y, 0, 0);
    flows_free(&known);
}

TEST(the_entries_are_the_doors_that_people_came_through)
{
    cmb_random random = {5};
    entries known = {0};
    for (int i = 0; i < 400; i++) {
        cmb_point door = {i % 4 ? 0 : 20, 0};
        entries_learn(&known, cmb_add(door, normal_pair(&random, 0.25)), cmb_xy(i % 4 ? 1.3 : -1, 0));
    }
    EXPECT(known.count == 2);
    EXPECT_NEAR(known.items[0].place.x, 20, 0.15);
    EXPECT_NEAR(known.items[1].variance, 0.25, 0.05);
    EXPECT_NEAR(known.items[1].weight / known.items[0].weight, 3, 0.1);
    EXPECT_NEAR(entries_velocity(&known, cmb_xy(0.5, 0)).x, 1.3, 0.02);
    EXPECT_NEAR(entries_velocity(&known, cmb_xy(10, 0)).x, 0, 1e-6);
}

TEST(who_is_slow_and_keeps_away_counts_as_shy_and_gets_more_room)
{
    cmb_personality usual = personality_of(1, USUAL_PACE, USUAL_ROOM);
    cmb_personality shy = personality_of(2, 0.9, 1.4), pushing = personality_of(3, 1.9, 0.3);
    EXPECT_NEAR(usual.weights[CMB_TENSE], 1.0 / 6, 1e-12);
    EXPECT_NEAR(usual.personal_distance, (0.45 + 1.2) / 2, 1e-12);
    EXPECT(shy.trait == CMB_SHY && pushing.trait == CMB_AGGRESSIVE);
    EXPECT(shy.personal_distance > usual.personal_distance &&
           pushing.social_distance < usual.social_distance);
}
