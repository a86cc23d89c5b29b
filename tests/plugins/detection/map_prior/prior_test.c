#include "plugins/detection/map_prior/prior.h"
#include "tests/support/test.h"

#include <camber/harness.h>

/* Two lanes of 4 m along x, which meet at y = 0. */
static cmb_lane_point POINTS[2][2] = {{{-100, -2, 4}, {100, -2, 4}}, {{100, 2, 4}, {-100, 2, 4}}};
static cmb_lane LANES[2] = {{POINTS[0], 2, .left = -1, .right = -1, .oncoming = 1},
                            {POINTS[1], 2, .left = -1, .right = -1, .oncoming = 0}};
static const cmb_map MAP = {.lanes = {LANES, 2, -1, 0}};
static const cmb_ground GROUND = {.elevation = 1.5};

static cmb_harness *open_prior(const cmb_ego *ego, const char *position)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "position", position);
    cmb_harness_set(harness, "heading", "0");
    cmb_harness_input(harness, "map", NULL, &MAP);
    cmb_harness_input(harness, "ego", NULL, ego);
    cmb_harness_input(harness, "ground", NULL, &GROUND);
    return harness;
}

static double prior_at(const cmb_harness *harness, double left)
{
    const cmb_map_prior *prior = cmb_harness_output(harness, "prior");
    return cmb_cue_sample(prior->cue.layers[0].values, cmb_xy(20, left));
}

TEST(a_uniform_error_of_position_makes_a_ramp_of_each_edge)
{
    cmb_ego ego = {.pose = {0, -2, 0}};
    cmb_harness *harness = open_prior(&ego, "2");
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    EXPECT(((const cmb_map_prior *)cmb_harness_output(harness, "prior"))->lanes == 2);
    const double expected[][2] = {{-5, 0}, {-3, 0.25}, {-2, 0.5}, {-1, 0.75}, {2, 1}, {6, 0.5}, {9, 0}};
    for (size_t i = 0; i < CMB_COUNT(expected); i++)
        EXPECT_NEAR(prior_at(harness, expected[i][0]), expected[i][1], 0.06);
    cmb_harness_close(harness);
}

TEST(the_road_model_gives_the_width)
{
    cmb_ego ego = {.pose = {0, -2, 0}};
    cmb_road_shape shape = {.left = 7.5, .right = -3.5, .confidence = 1};
    cmb_harness *harness = open_prior(&ego, "0");
    cmb_harness_input(harness, "shape", NULL, &shape);
    cmb_harness_step(harness, 0);
    EXPECT(prior_at(harness, -2.6) > 0.9 && prior_at(harness, -4.6) < 0.1);
    cmb_harness_close(harness);
}

TEST(off_the_map_there_is_a_warning_and_no_prior)
{
    cmb_ego ego = {.pose = {0, 500, 0}};
    cmb_harness *harness = open_prior(&ego, "2");
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    EXPECT(!((const cmb_map_prior *)cmb_harness_output(harness, "prior"))->cue.present);
    EXPECT_CONTAINS(cmb_harness_message(harness), "does not cover the drive");
    cmb_harness_close(harness);
}
