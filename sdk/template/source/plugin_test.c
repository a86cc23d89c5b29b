#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <check.h>

START_TEST(it_ends_after_its_duration)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_set(harness, "duration", "3");
    while (cmb_harness_step(harness, 0) == CMB_OK) {
    }
    const cmb_ego *ego = cmb_harness_output(harness, "ego");
    ck_assert_double_eq_tol(ego->pose.yaw, 1, 1e-9);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_ends_after_its_duration);
}
