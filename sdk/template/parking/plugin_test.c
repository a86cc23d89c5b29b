#include <camber/harness.h>
#include <camber/msg/motion.h>
#include <check.h>

START_TEST(it_reverses_to_a_goal_behind)
{
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_ego ego = {0};
    cmb_goal goal = {.pose.x = -5};
    cmb_harness_input(harness, "ego", NULL, &ego);
    cmb_harness_input(harness, "goal", NULL, &goal);
    ck_assert_int_eq(cmb_harness_step(harness, 0), CMB_OK);
    const cmb_drive *drive = cmb_harness_output(harness, "drive");
    ck_assert_double_eq(drive->speed, -1);
    cmb_harness_close(harness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, it_reverses_to_a_goal_behind);
}
