#include "tests/support/sightings.h"
#include "tests/support/test.h"

#include <camber/harness.h>
#include <camber/msg/detections.h>

enum { FRAMES = 6, STANDING = 500, ON_BODY = 30 };

typedef struct {
    cmb_vector low, high, velocity; /* its points' bounds in the last frame */
    double wobble;                  /* m to each side in turn */
} body;

typedef struct {
    size_t boxes, on_body, elsewhere;
    cmb_detection box;
} outcome;

/* The vehicle reaches the origin at 8 m/s. */
static outcome watch(body it)
{
    cmb_random random = {5};
    cmb_features features = pair_of_cameras();
    cmb_timed_pose pose;
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_input(harness, "features", NULL, &features);
    cmb_harness_input(harness, "pose", NULL, &pose);
    for (int frame = 1; frame <= FRAMES; frame++) {
        double time = (frame - FRAMES) / 10.0;
        cmb_pose vehicle = {.x = 8 * time};
        pose = (cmb_timed_pose){features.time = time, cmb_pose3_of(vehicle)};
        features.count = 0;
        for (int id = 0; id < STANDING + ON_BODY; id++) {
            cmb_vector moved = cmb_plus(place_within(id, it.low, it.high), time, it.velocity);
            moved.y += frame % 2 ? it.wobble : -it.wobble;
            sight(&features, vehicle, id,
                  id < STANDING ? place_within(id, (cmb_vector){3, -20, 0}, (cmb_vector){60, 20, 3}) : moved,
                  &random);
        }
        EXPECT(cmb_harness_step(harness, time) == CMB_OK);
    }
    const cmb_detections *boxes = cmb_harness_output(harness, "boxes");
    const cmb_features *moving = cmb_harness_output(harness, "moving");
    outcome result = {.boxes = boxes->count};
    if (boxes->count)
        result.box = boxes->items[0];
    for (size_t i = 0; i < moving->count; i++)
        *(moving->items[i].id < STANDING ? &result.elsewhere : &result.on_body) += moving->items[i].lens == 0;
    cmb_harness_close(harness);
    free_features(&features);
    return result;
}

TEST(the_rear_of_a_car_that_drives_ahead_gives_its_box)
{
    outcome found = watch((body){{15, -0.9, 0.4}, {15, 0.9, 1.4}, .velocity = {10, 0, 0}});
    EXPECT(found.boxes == 1 && found.on_body == ON_BODY && found.elsewhere == 0);
    EXPECT(found.box.category == CMB_CAR);
    EXPECT_NEAR(found.box.pose.x, 15 + found.box.length / 2, 0.2);
    EXPECT_NEAR(found.box.pose.y, 0, 0.3);
    EXPECT_NEAR(found.box.pose.yaw, 0, 0.05);
}

TEST(a_walker_is_found)
{
    outcome found = watch((body){{12, 2.8, 0.3}, {12.2, 3.2, 1.7}, .velocity = {0, -1.3, 0}});
    EXPECT(found.boxes == 1 && found.box.category == CMB_PEDESTRIAN);
    EXPECT_NEAR(found.box.pose.yaw, -CMB_PI / 2, 0.2);
}

TEST(what_stands_shadows_and_what_rises_or_jumps_about_are_not_mobile)
{
    const body cases[] = {{{15, -1, 0.4}, {15, 1, 1.4}, .velocity = {0, 0, 0}},
                          {{12, -1, 0}, {14, 1, 0}, .velocity = {5, 0, 0}},
                          {{15, -1, 1.5}, {15, 1, 2.5}, .velocity = {3, 0, 2}},
                          {{15, -1, 0.4}, {15, 1, 1.4}, {3, 0, 0}, 0.25}};
    for (size_t i = 0; i < CMB_COUNT(cases); i++)
        EXPECT(watch(cases[i]).boxes == 0);
}
