#include "plugins/detection/road_model/rays.h"
#include "tests/support/test.h"

TEST(the_pencil_and_the_limits_follow_slanted_lines)
{
    const double offsets[] = {5.1, 1.7, -1.7}, slope = 0.09;
    float edges[CMB_CUE_CELLS] = {0}, seen[CMB_CUE_CELLS];
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        int row = cell / CMB_CUE_COLUMNS;
        cmb_point point = cmb_cue_point(row, cell % CMB_CUE_COLUMNS);
        seen[cell] = 1;
        for (size_t i = 0; i < CMB_COUNT(offsets); i++)
            edges[cell] += (float)fmax(0, 1 - fabs(point.y - offsets[i] - slope * point.x) / 0.3);
    }
    pencil rays = find_pencil(edges);
    EXPECT_NEAR(rays.slope, slope, 0.008);
    EXPECT_NEAR(rays.spread, 0, 1e-9);

    profile limit, blocked = {0};
    ray_profile(rays, edges, seen, limit);
    road_limits two = choose_limits(limit, blocked, 2, 3.25), one = choose_limits(limit, blocked, 1, 3.25);
    EXPECT(two.lanes == 2 && one.lanes == 1);
    EXPECT_NEAR(cmb_cue_point(0, two.left).y, 5.1, 0.11);
    EXPECT_NEAR(cmb_cue_point(0, two.right).y, -1.7, 0.11);
    EXPECT_NEAR(cmb_cue_point(0, one.left).y, 1.7, 0.11);

    blocked[50] = 1; /* a hedge, 2.7 m to the left */
    EXPECT_NEAR(cmb_cue_point(0, choose_limits(limit, blocked, 0, 3.25).left).y, 1.7, 0.11);
}
