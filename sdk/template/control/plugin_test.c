#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <check.h>

START_TEST(left_of_the_path_it_steers_right)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_path path = {.points = (cmb_waypoint[]){{.x = 0}, {.x = 50}}, .count = 2};
    cmb_ego ego = {.pose = {10, 1, 0}, .speed = 5};
    cmb_vehicle vehicle = {.wheelbase = 2.7};
    cmb_harness_input(harness, "path", NULL, &path);
    cmb_harness_input(harness, "ego", NULL, &ego);
    cmb_harness_input(harness, "vehicle", NULL, &vehicle);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_steering *steering = cmb_harness_output(harness, "steering");
    ck_assert_double_lt(steering->angle, 0);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, left_of_the_path_it_steers_right);
}
