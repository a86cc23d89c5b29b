#include <camber/harness.h>
#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <check.h>

START_TEST(the_lane_starts_under_the_vehicle)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_ego ego = {.pose = {7, 3, 0}};
    cmb_harness_input(harness, "ego", NULL, &ego);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_lanes *lanes = cmb_harness_output(harness, "lanes");
    ck_assert_double_eq(lanes->items[0].points[0].y, 3);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_lane_starts_under_the_vehicle);
}
