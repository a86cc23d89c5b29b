#include "plugins/detection/common/lidar/terrain.h"
#include "tests/support/test.h"

#include <camber/harness.h>
#include <camber/memory.h>
#include <camber/msg/detections.h>

static void add_point(cmb_point_cloud *cloud, cmb_point place, double z)
{
    const double values[] = {place.x, place.y, z - cloud->to_vehicle[11], 0};
    for (int i = 0; i < CMB_POINT_VALUES; i++)
        CMB_PUSH(cloud->values, cloud->value_count, (float)values[i]);
}

static double hill(cmb_point place)
{
    return 0.1 * place.x + 0.04 * place.y;
}

static cmb_point_cloud hillside(void)
{
    cmb_point_cloud cloud = {.to_vehicle = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1.7}};
    for (int ring = 0; ring < 28; ring++)
        for (int i = 0; i < 720; i++) {
            cmb_point place = cmb_scale(cmb_direction(i * CMB_DEGREE / 2), 4 * pow(1.09, ring));
            add_point(&cloud, place, hill(place));
        }
    return cloud;
}

static void add_face(cmb_point_cloud *cloud, cmb_point a, cmb_point b, double top)
{
    for (int i = 0; i <= 60; i++)
        for (int k = 0; k <= 20; k++) {
            cmb_point place = cmb_between(a, b, i / 60.0);
            add_point(cloud, place, hill(place) + cmb_mix(0.3, top, k / 20.0));
        }
}

TEST(the_ground_follows_a_slope_and_ignores_reflections_under_it)
{
    cmb_point_cloud cloud = hillside();
    add_point(&cloud, cmb_xy(9, 3), -3);
    terrain scene = {0};
    terrain_survey(&scene, &cloud, NULL, 50);
    EXPECT(scene.has_ground && scene.count == cmb_point_count(&cloud));
    for (size_t i = 0; i + 1 < scene.count; i++)
        EXPECT_NEAR(scene.points[i].height, 0, 0.15);
    terrain_free(&scene);
    free(cloud.values);
}

TEST(a_car_seen_from_behind_is_completed_and_a_wall_is_no_car)
{
    cmb_point_cloud cloud = hillside();
    cmb_frame car = cmb_frame_of((cmb_pose){15, 6, -0.3});
    add_face(&cloud, cmb_to_world(car, cmb_xy(-2, 0.85)), cmb_to_world(car, cmb_xy(-2, -0.85)), 1.5);
    add_face(&cloud, cmb_to_world(car, cmb_xy(-2, -0.85)), cmb_to_world(car, cmb_xy(-1, -0.85)), 1.5);
    add_face(&cloud, cmb_xy(5, -8), cmb_xy(15, -8), 1.5);
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_input(harness, "cloud", NULL, &cloud);
    cmb_harness_input(harness, "ego", NULL, &(cmb_ego){.pose = {100, 200, CMB_PI / 2}});
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    const cmb_detections *boxes = cmb_harness_output(harness, "boxes");
    EXPECT(boxes->count == 1 && boxes->items->category == CMB_CAR && boxes->items->score > 3);
    EXPECT_NEAR(boxes->items->pose.x, 94, 0.1);
    EXPECT_NEAR(boxes->items->pose.y, 215, 0.1);
    EXPECT_NEAR(remainder(boxes->items->pose.yaw - (CMB_PI / 2 - 0.3), CMB_PI), 0, 0.03);
    EXPECT_CONTAINS(cmb_harness_message(harness), "no reflectance");
    cmb_harness_close(harness);
    free(cloud.values);
}

TEST(a_sweep_with_no_ground_goes_on_with_a_warning)
{
    cmb_point_cloud cloud = {.to_vehicle = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1.7}};
    add_face(&cloud, cmb_xy(5, -8), cmb_xy(15, -8), 1.5);
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_input(harness, "cloud", NULL, &cloud);
    cmb_harness_input(harness, "ego", NULL, &(cmb_ego){0});
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    EXPECT_CONTAINS(cmb_harness_message(harness), "no ground");
    cmb_harness_close(harness);
    free(cloud.values);
}
