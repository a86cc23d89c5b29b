#include <camber/grid.h>
#include <camber/harness.h>
#include <camber/msg/road.h>
#include <check.h>

START_TEST(evidence_raises_the_prior)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_road_evidence evidence;
    cmb_grid_init(&evidence.grid, 1, CMB_EVIDENCE_LAYERS, (float[]){0, 0});
    cmb_grid_touch(&evidence.grid, 0, 0)->cells[0] = 0.5F;
    cmb_harness_input(harness, "evidence", NULL, &evidence);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    cmb_grid_reader road = cmb_grid_read(cmb_harness_output(harness, "road"), 0);
    ck_assert_float_eq(cmb_read_cell(&road, 0, 0), 0.75);
    cmb_grid_free(&evidence.grid);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, evidence_raises_the_prior);
}
