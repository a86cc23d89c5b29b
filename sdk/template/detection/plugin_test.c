#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <check.h>

START_TEST(its_view_moves_with_the_vehicle)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_ego ego = {.pose = {7, 3, 1}};
    cmb_harness_input(harness, "ego", NULL, &ego);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_road_view *view = cmb_harness_output(harness, "view");
    ck_assert_double_eq(view->sensor.x, 7);
    ck_assert_float_eq(view->cells[0].confidence, 0.8F);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, its_view_moves_with_the_vehicle);
}
