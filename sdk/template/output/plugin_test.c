#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <check.h>

START_TEST(it_takes_any_type)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_steering steering = {0};
    cmb_harness_input(harness, "messages", &cmb_steering_type, &steering);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    ck_assert_int_eq(cmb_harness_finish(harness), CMB_OK);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_takes_any_type);
}
