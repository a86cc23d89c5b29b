#include <camber/harness.h>
#include <camber/msg/corridor.h>
#include <camber/msg/motion.h>
#include <check.h>

START_TEST(it_keeps_to_the_middle)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_corridor corridor = {.gates = (cmb_gate[]){{{0, 4}, {0, 0}}, {{5, 4}, {5, 0}}, {{9, 4}, {9, 0}}},
                             .count = 3};
    cmb_harness_input(harness, "corridor", NULL, &corridor);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_path *path = cmb_harness_output(harness, "path");
    ck_assert_double_eq_tol(path->points[1].y, 2, 1e-9);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_keeps_to_the_middle);
}
