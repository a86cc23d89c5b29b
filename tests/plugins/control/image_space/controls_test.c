#include "tests/support/test.h"

#include <camber/harness.h>
#include <camber/msg/features.h>
#include <camber/msg/motion.h>

enum { COLUMNS = 200, ROWS = 2, CELLS = COLUMNS * ROWS };
static const double FOCAL = 200, SPEED = 6, WHEELBASE = 2.7;

typedef struct {
    double right, left; /* m, of a standing thing */
    double seconds, rate;
} thing;

typedef struct {
    double bearing, acceleration;
} command;

static command decide(thing it, double goal_y)
{
    float seconds[CELLS] = {0}, rates[CELLS] = {0};
    for (int x = 0; x < COLUMNS; x++) {
        double y = ((COLUMNS - 1) / 2.0 - x) / FOCAL * SPEED * it.seconds;
        seconds[COLUMNS + x] = y > it.right && y < it.left ? (float)it.seconds : 0;
        rates[COLUMNS + x] = (float)it.rate;
    }
    cmb_contact_field field = {
        0,
        {COLUMNS, ROWS, FOCAL, FOCAL, (COLUMNS - 1) / 2.0, 0, 0, {0, 0, 1, 0, -1, 0, 0, 0, 0, -1, 0, 1}},
        {"", COLUMNS, ROWS, 0, 0, seconds, CELLS},
        {"", COLUMNS, ROWS, 0, 0, rates, CELLS}};
    cmb_vehicle car = {
        .wheelbase = WHEELBASE, .width = 1.8, .max_steer = 0.6, .max_acceleration = 3, .max_deceleration = 8};
    cmb_ego ego = {.speed = SPEED};
    cmb_goal goal = {.pose = {100, goal_y, 0}};
    cmb_harness *harness = cmb_harness_open(&camber_plugin);
    cmb_harness_input(harness, "field", NULL, &field);
    cmb_harness_input(harness, "vehicle", NULL, &car);
    cmb_harness_input(harness, "ego", NULL, &ego);
    cmb_harness_input(harness, "goal", NULL, &goal);
    EXPECT(cmb_harness_step(harness, 0) == CMB_OK);
    const cmb_steering *steering = cmb_harness_output(harness, "steering");
    const cmb_throttle *throttle = cmb_harness_output(harness, "throttle");
    command result = {asin(tan(steering->angle) / WHEELBASE * SPEED / 2), throttle->acceleration};
    cmb_harness_close(harness);
    return result;
}

TEST(an_empty_field_is_driven_towards_the_goal)
{
    command given = decide((thing){0}, 10);
    EXPECT_NEAR(given.bearing, atan(0.1), 1 / FOCAL);
    EXPECT_NEAR(given.acceleration, 1.5, 1e-9);
}

TEST(it_steers_just_clear_of_the_nearer_side)
{
    /* Half the body, the margin and the room to spare are 1.8 m. */
    EXPECT_NEAR(decide((thing){-0.5, 1.3, 2.5, -1}, 0).bearing, -atan((0.5 + 1.8) / (2.5 * SPEED)),
                2 / FOCAL);
    EXPECT_NEAR(decide((thing){-1.3, 0.5, 2.5, -1}, 0).bearing, atan((0.5 + 1.8) / (2.5 * SPEED)), 2 / FOCAL);
}

TEST(the_rate_decides_between_full_and_light_braking_within_the_headway)
{
    EXPECT_NEAR(decide((thing){-1, 1, 2.9, -0.41}, 0).acceleration, -4, 1e-9);
    EXPECT_NEAR(decide((thing){-1, 1, 2.9, -0.39}, 0).acceleration, -0.4, 1e-9);
    EXPECT_NEAR(decide((thing){-1, 1, 3.1, -1}, 0).acceleration, 1.5, 1e-9);
}

TEST(with_no_safe_column_it_brakes_fully_and_straight)
{
    command given = decide((thing){-99, 99, 2, 0}, 10);
    EXPECT(given.bearing == 0 && given.acceleration == -4);
}
