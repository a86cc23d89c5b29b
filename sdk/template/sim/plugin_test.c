#include <camber/harness.h>
#include <camber/msg/truth.h>
#include <check.h>

START_TEST(it_is_near_the_truth_but_not_on_it)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_true_ego truth = {.ego.pose.x = 5};
    cmb_harness_input(harness, "truth", NULL, &truth);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_ego *ego = cmb_harness_output(harness, "ego");
    ck_assert_double_eq_tol(ego->pose.x, 5, 0.1);
    ck_assert_double_ne(ego->pose.x, 5);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_is_near_the_truth_but_not_on_it);
}
