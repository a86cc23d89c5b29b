#include "plugins/fusion/poses/uncertain.h"
#include "tests/support/test.h"

TEST(interpolation_weighs_both_variances)
{
    uncertain_pose a = uncertain_of(cmb_pose3_of((cmb_pose){0, 0, 0}), 1, 0.1);
    uncertain_pose b = uncertain_of(cmb_pose3_of((cmb_pose){8, 0, 0}), 2, 0.1);
    uncertain_pose quarter = interpolated(a, b, 0.25);
    EXPECT_NEAR(quarter.pose.x, 2, 1e-12);
    EXPECT_NEAR(quarter.covariance[0], 0.75 * 0.75 + 0.25 * 0.25 * 4, 1e-6);
    EXPECT_NEAR(quarter.covariance[35], (0.75 * 0.75 + 0.25 * 0.25) * 0.01, 1e-8);
}

TEST(a_lever_turns_an_error_of_heading_into_one_of_place)
{
    uncertain_pose body = step_of_body(uncertain_of((cmb_pose3){.qw = 1}, 0.1, 0.2), (cmb_pose3){3, .qw = 1});
    EXPECT_NEAR(body.covariance[0], 0.01, 1e-8);
    EXPECT_NEAR(body.covariance[7], 0.01 + 9 * 0.04, 1e-6);
    EXPECT_NEAR(body.covariance[11], -3 * 0.04, 1e-6);
}

TEST(a_stretch_scales_a_step_and_its_error)
{
    uncertain_pose longer =
        stretched(uncertain_of(cmb_pose3_of((cmb_pose){2, 0, 0.1}), 0.1, 0.01), 0.25, 0.25);
    EXPECT_NEAR(cmb_pose3_flat(longer.pose).yaw, 0.15, 1e-12);
    EXPECT_NEAR(longer.pose.y, 3 * sin(0.025), 1e-12);
    EXPECT_NEAR(longer.covariance[35], cmb_square(1.5 * 0.01), 1e-9);
}
