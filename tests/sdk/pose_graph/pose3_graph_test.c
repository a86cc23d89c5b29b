#include "tests/support/test.h"

#include <camber/pose3_graph.h>
#include <camber/random.h>

static cmb_pose3 any_pose(cmb_random *random, double size)
{
    double vector[6];
    for (int i = 0; i < 6; i++)
        vector[i] = cmb_random_uniform(random, -size, size);
    return cmb_pose3_from_vector(vector);
}

TEST(jacobians_agree_with_differences)
{
    cmb_random random = {1};
    for (int trial = 0; trial < 50; trial++) {
        cmb_pose3 poses[2] = {any_pose(&random, 1.5), any_pose(&random, 1.5)};
        cmb_pose3_graph graph = {.poses = poses, .pose_count = 2};
        cmb_pose3 measured = cmb_pose3_compose(cmb_pose3_relative(poses[0], poses[1]), any_pose(&random, 1));
        cmb_constraint3 link = {0, 1, measured, .lever = {1, -2, 0.5}};
        cmb_linearised3 near = cmb_constraint3_linearise(&graph, &link);
        for (int k = 0; k < 12; k++) {
            double move[6] = {0};
            move[k % 6] = 1e-7;
            cmb_pose3 kept = poses[k / 6];
            poses[k / 6] = cmb_pose3_compose(kept, cmb_pose3_from_vector(move));
            cmb_linearised3 moved = cmb_constraint3_linearise(&graph, &link);
            poses[k / 6] = kept;
            for (int row = 0; row < 6; row++)
                EXPECT_NEAR(near.jacobians[k / 6][6 * row + k % 6],
                            (moved.error[row] - near.error[row]) / 1e-7, 1e-5);
        }
    }
}

TEST(a_level_pose_composes_as_in_the_plane)
{
    cmb_pose a = {1, 2, 2.5}, b = {-3, 4, 2}, wanted = cmb_pose_compose(a, b);
    cmb_pose found = cmb_pose3_flat(cmb_pose3_compose(cmb_pose3_of(a), cmb_pose3_of(b)));
    EXPECT_NEAR(found.x, wanted.x, 1e-12);
    EXPECT_NEAR(found.y, wanted.y, 1e-12);
    EXPECT_NEAR(cmb_wrap(found.yaw - wanted.yaw), 0, 1e-12);
}
