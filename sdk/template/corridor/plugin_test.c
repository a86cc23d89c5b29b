#include <camber/corridor.h>
#include <camber/harness.h>
#include <camber/msg/lanes.h>
#include <check.h>

START_TEST(it_lies_within_the_lane)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_lane lane = {.points = (cmb_lane_point[]){{0, 0, 4}, {5, 0, 4}, {10, 0, 4}}, .count = 3};
    cmb_lanes lanes = {.items = &lane, .count = 1};
    cmb_harness_input(harness, "lanes", NULL, &lanes);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_corridor *corridor = cmb_harness_output(harness, "corridor");
    ck_assert_double_eq_tol(cmb_gate_width(corridor->gates[0]), 3.5, 1e-9);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_lies_within_the_lane);
}
