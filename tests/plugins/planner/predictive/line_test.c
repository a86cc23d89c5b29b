#include "plugins/planner/predictive/line.h"
#include "tests/support/test.h"
#include <camber/random.h>

TEST(a_dubins_curve_ends_at_its_goal)
{
    cmb_random random = {1};
    for (int i = 0; i < 20000; i++) {
        double angles = i % 2 ? 1.19 : 1e-3, length = cmb_random_uniform(&random, 0.5, 80);
        cmb_pose from = {0, 0, cmb_random_uniform(&random, -angles, angles)};
        cmb_pose to = {length, 0, cmb_random_uniform(&random, -angles, angles)};
        dubins curve;
        EXPECT(dubins_between(from, to, &curve));
        cmb_pose miss = cmb_pose_relative(to, dubins_at(&curve, curve.lengths[0] + curve.lengths[1]));
        EXPECT_NEAR(fabs(miss.x) + fabs(miss.y) + fabs(miss.yaw), 0, 1e-5);
    }
}

TEST(a_lane_change_is_two_arcs_and_a_bend_is_one)
{
    dubins curve;
    EXPECT(dubins_between((cmb_pose){0}, (cmb_pose){40, 4, 0}, &curve));
    EXPECT_NEAR(1 / curve.curvatures[0], (40 * 40 + 4 * 4) / (4.0 * 4), 1e-9);
    EXPECT_NEAR(curve.lengths[0], curve.lengths[1], 1e-9);
    EXPECT(dubins_between((cmb_pose){0}, (cmb_pose){15, 10, CMB_PI / 2}, &curve));
    EXPECT_NEAR(curve.lengths[0], 5, 1e-9);
    EXPECT_NEAR(curve.curvatures[1], 0.1, 1e-9);
    EXPECT(!dubins_between((cmb_pose){0}, (cmb_pose){-5, 0, 0}, &curve));
}

TEST(a_quintic_meets_its_ends_and_has_the_known_least_jerk)
{
    car_state from = {.speed = 3, .acceleration = 1}, to = {.time = 4, .speed = 8, .acceleration = -1};
    quintic motion = quintic_between(&from, &to, 25);
    EXPECT_NEAR(quintic_distance(&motion, 4), 25, 1e-9);
    EXPECT_NEAR(quintic_speed(&motion, 4), 8, 1e-9);
    EXPECT_NEAR(quintic_acceleration(&motion, 4), -1, 1e-9);
    motion = quintic_between(&(car_state){0}, &(car_state){.time = 2}, 3);
    EXPECT_NEAR(quintic_jerk(&motion), 720 * 3 * 3 / pow(2, 5), 1e-9);
    EXPECT_NEAR(quintic_effort(&motion), 120.0 / 7 * 3 * 3 / pow(2, 3), 1e-9);
}

TEST(no_end_speed_has_less_jerk_than_the_free_one)
{
    car_state from = {.speed = 3, .acceleration = 1},
              to = {.time = 4, .speed = quintic_free_speed(3, 1, 25, 4)};
    quintic best = quintic_between(&from, &to, 25);
    for (int side = -1; side <= 1; side += 2) {
        quintic other = quintic_between(&from, &(car_state){.time = 4, .speed = to.speed + 0.01 * side}, 25);
        EXPECT(quintic_jerk(&other) > quintic_jerk(&best));
    }
}
