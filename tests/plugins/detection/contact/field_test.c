/* The cameras drive over a road at the rear of a lorry, whose time to contact is its gap over its closing
 * speed. */
#include "tests/support/sightings.h"
#include "tests/support/test.h"

#include <camber/harness.h>

enum { FRAMES = 14, ON_ROAD = 1500, ON_LORRY = 150 };
static const double GAP = 15; /* m, in the last frame */

typedef struct {
    size_t cameras;
    double speed, lorry_speed, braking; /* in the last frame */
    const char *least_closing;
    bool ends_blind;
} approach;

typedef struct {
    double seconds, rate; /* in the lorry's middle; the mean over its upper half */
    double road_share;    /* of the road before it that has a time */
} outcome;

static outcome watch(approach way)
{
    cmb_random random = {9};
    cmb_features features = pair_of_cameras();
    features.lens_count = way.cameras;
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "least_closing", way.least_closing ? way.least_closing : "0");
    cmb_harness_input(harness, "features", NULL, &features);
    for (int frame = 1; frame <= FRAMES; frame++) {
        double time = features.time = (frame - FRAMES) / 10.0, rear = GAP + way.lorry_speed * time;
        cmb_pose vehicle = {.x = way.speed * time - way.braking * time * time / 2};
        features.count = 0;
        for (int id = 0; id < ON_ROAD + ON_LORRY && !(way.ends_blind && frame == FRAMES); id++)
            sight(&features, vehicle, id,
                  id < ON_ROAD ? place_within(id, (cmb_vector){-5, -5, 0}, (cmb_vector){GAP - 1, 5, 0})
                               : place_within(id, (cmb_vector){rear, -1.2, 0.6}, (cmb_vector){rear, 1.2, 3}),
                  &random);
        EXPECT(cmb_harness_step(harness, time) == CMB_OK);
    }
    const cmb_contact_field *field = cmb_harness_output(harness, "field");
    size_t middle = field->seconds.count / 2 + field->seconds.width / 2, road = field->seconds.count / 5;
    outcome result = {field->seconds.values[middle], 0, 0};
    double cells = 0;
    for (size_t i = 0; i < middle; i++)
        if (field->seconds.values[i] > 0)
            result.rate += (field->rates.values[i] - result.rate) / ++cells;
    for (size_t i = field->seconds.count - road; i < field->seconds.count; i++)
        result.road_share += (field->seconds.values[i] > 0) / (double)road;
    cmb_harness_close(harness);
    free_features(&features);
    return result;
}

TEST(the_time_is_the_gap_over_the_closing_speed_and_the_road_has_none)
{
    for (size_t cameras = 1; cameras <= 2; cameras++) {
        outcome found = watch((approach){cameras, 8, .lorry_speed = 3});
        EXPECT_NEAR(found.seconds, GAP / 5, 0.15);
        EXPECT_NEAR(found.rate, -1, 0.2);
        EXPECT_NEAR(found.road_share, 0, 0.01);
    }
}

TEST(braking_that_ends_at_contact_makes_the_rate_minus_a_half)
{
    EXPECT_NEAR(watch((approach){2, 8, .braking = 8 * 8 / (2 * GAP)}).rate, -0.5, 0.15);
}

TEST(what_recedes_keeps_pace_or_stands_with_the_cameras_never_comes)
{
    const double speeds[][2] = {{8, 12}, {8, 8}, {0, 0}};
    for (size_t cameras = 1; cameras <= 2; cameras++)
        for (size_t i = 0; i < CMB_COUNT(speeds); i++)
            EXPECT(watch((approach){cameras, speeds[i][0], .lorry_speed = speeds[i][1]}).seconds == 0);
}

TEST(a_least_closing_speed_shows_what_is_near_at_a_standstill)
{
    EXPECT_NEAR(watch((approach){2, .least_closing = "1.5"}).seconds, GAP / 1.5, 0.2);
}

TEST(a_blind_frame_counts_the_last_times_down)
{
    EXPECT_NEAR(watch((approach){2, 10, .ends_blind = true}).seconds, GAP / 10, 0.04);
}
