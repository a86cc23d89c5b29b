#include <camber/grid.h>
#include <camber/harness.h>
#include <camber/msg/objects.h>
#include <check.h>

START_TEST(a_moving_car_leaves_evidence)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_objects objects = {.items = &(cmb_object){.speed = 5, .length = 4, .width = 2}, .count = 1};
    cmb_harness_input(harness, "objects", NULL, &objects);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    cmb_grid_reader evidence = cmb_grid_read(cmb_harness_output(harness, "evidence"), 0);
    ck_assert_float_gt(cmb_read_point(&evidence, cmb_xy(1, 0)), 0.5);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_moving_car_leaves_evidence);
}
