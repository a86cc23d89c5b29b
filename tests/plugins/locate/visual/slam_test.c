#include "tests/support/sightings.h"
#include "tests/support/test.h"

#include <camber/harness.h>
#include <camber/msg/motion.h>

enum { FRAMES = 40, STANDING = 1200 };

typedef struct {
    double speed, curvature;
    int movers;                 /* points of a lorry that keeps 3 m/s faster */
    int hidden_from, hidden_to; /* frames in which nothing else shows */
    const char *key_frames;
    bool has_fisheye;
} drive;

typedef struct {
    double miss, speed, yaw_rate, lost;
} outcome;

static outcome run(drive way)
{
    cmb_random random = {3};
    cmb_features features = pair_of_cameras();
    if (way.has_fisheye)
        features.lenses[1] =
            (cmb_lens){800, 800, 380, 380, 400, 400, 1.2, {0, 0, 1, 2, -1, 0, 0, 0.6, 0, -1, 0, 0.7}};
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "key_frames", way.key_frames ? way.key_frames : "5");
    cmb_harness_input(harness, "features", NULL, &features);
    cmb_pose pose = {0};
    for (int frame = 0; frame < FRAMES; frame++) {
        features.time = frame / 10.0;
        features.count = 0;
        pose = cmb_pose_along_arc((cmb_pose){0}, way.curvature, way.speed * features.time);
        for (int id = 0; id < STANDING && (frame < way.hidden_from || frame >= way.hidden_to); id++)
            sight(&features, pose, id, place_within(id, (cmb_vector){0, -30, 0}, (cmb_vector){90, 50, 6}),
                  &random);
        double rear = 8 + (way.speed + 3) * features.time;
        for (int id = STANDING; id < STANDING + way.movers && frame >= way.hidden_from; id++)
            sight(&features, pose, id,
                  place_within(id, (cmb_vector){rear, -3, 0}, (cmb_vector){rear + 1, 3, 3}), &random);
        EXPECT(cmb_harness_step(harness, features.time) == CMB_OK);
    }
    const cmb_ego *ego = cmb_harness_output(harness, "ego");
    outcome result = {cmb_distance(cmb_place(ego->pose), cmb_place(pose)), ego->speed, ego->yaw_rate,
                      cmb_harness_metric(harness, "lost")};
    cmb_harness_close(harness);
    free_features(&features);
    return result;
}

TEST(it_follows_an_arc_from_a_flying_start)
{
    outcome found = run((drive){12, .curvature = 0.02});
    EXPECT_NEAR(found.miss, 0, 0.03);
    EXPECT_NEAR(found.speed, 12, 0.05);
    EXPECT_NEAR(found.yaw_rate, 0.24, 0.002);
    EXPECT(found.lost == 0);
}

TEST(bundle_adjustment_beats_resection_alone)
{
    EXPECT(run((drive){12, .curvature = 0.02}).miss < run((drive){12, 0.02, .key_frames = "1"}).miss / 2);
}

TEST(a_pinhole_and_a_fisheye_make_a_rig)
{
    EXPECT_NEAR(run((drive){12, 0.02, .has_fisheye = true}).miss, 0, 0.05);
}

TEST(standing_still_goes_nowhere)
{
    EXPECT_NEAR(run((drive){0}).miss, 0, 0.005);
}

TEST(a_mover_with_most_of_the_points_is_not_followed)
{
    EXPECT_NEAR(run((drive){8, 0, 3000, .hidden_from = 5}).miss, 0, 0.05);
}

TEST(a_mover_that_fills_the_view_is_bridged)
{
    outcome found = run((drive){8, 0, 500, 10, .hidden_to = 20});
    EXPECT_NEAR(found.miss, 0, 0.1);
    EXPECT_NEAR(found.lost, 10, 1);
}

TEST(empty_frames_are_bridged)
{
    outcome found = run((drive){8, 0.02, 0, 10, .hidden_to = 13});
    EXPECT_NEAR(found.miss, 0, 0.03);
    EXPECT(found.lost == 3);
}

TEST(features_out_of_order_are_refused)
{
    cmb_features features = pair_of_cameras();
    for (int id = 2; id > 0; id--)
        CMB_PUSH(features.items, features.count, (cmb_feature){.id = id});
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_input(harness, "features", NULL, &features);
    EXPECT(cmb_harness_step(harness, 0) == CMB_BAD_INPUT);
    EXPECT_CONTAINS(cmb_harness_message(harness), "out of order");
    cmb_harness_close(harness);
    free_features(&features);
}
