#include <camber/harness.h>
#include <camber/msg/truth.h>
#include <check.h>

START_TEST(it_multiplies_speed_and_yaw_rate)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_true_ego truth = {{.speed = 10, .yaw_rate = -0.25}};
    cmb_harness_input(harness, "truth", NULL, &truth);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    ck_assert_double_eq(cmb_harness_metric(harness, "lateral_acceleration"), 2.5);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_multiplies_speed_and_yaw_rate);
}
