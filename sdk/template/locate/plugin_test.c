#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <check.h>
#include <math.h>

START_TEST(a_jump_is_followed_slowly)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_ego measured = {.speed = 10};
    cmb_harness_input(harness, "measured", NULL, &measured);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    measured = (cmb_ego){.time = 1, .pose = {10, 2, 0}, .speed = 10};
    ck_assert_int_eq(cmb_harness_step(harness, 1), CMB_OK);
    const cmb_ego *ego = cmb_harness_output(harness, "ego");
    ck_assert_double_eq_tol(ego->pose.x, 10, 1e-9);
    ck_assert_double_eq_tol(ego->pose.y, 2 * (1 - exp(-1)), 1e-9);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_jump_is_followed_slowly);
}
