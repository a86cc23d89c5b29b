#include "tests/support/test.h"

#include <camber/geodesy.h>
#include <camber/random.h>

/* At 45 degrees, WGS 84's degree is 111,131.78 m of latitude and 78,846.84 m of longitude. */
TEST(a_hundredth_of_a_degree_has_the_ellipsoids_length)
{
    cmb_projection plane = cmb_projection_at((cmb_fix){45 * CMB_DEGREE, 8 * CMB_DEGREE, 0, 0});
    EXPECT_NEAR(cmb_project(&plane, (cmb_fix){45.01 * CMB_DEGREE, 8 * CMB_DEGREE, 0, 0}).y, 1111.3178, 0.002);
    EXPECT_NEAR(cmb_project(&plane, (cmb_fix){45 * CMB_DEGREE, 8.01 * CMB_DEGREE, 0, 0}).x, 788.4684, 0.002);
}

TEST(unprojecting_undoes_projecting_anywhere)
{
    cmb_random random = {1};
    for (int i = 0; i < 1000; i++) {
        cmb_projection plane = {.earth = i % 2 ? CMB_ELLIPSOID : CMB_KITTI_SPHERE, .scale = 0.9996};
        plane.origin.latitude = cmb_random_uniform(&random, -1.5, 1.5);
        plane.origin.longitude = cmb_random_uniform(&random, -CMB_PI, CMB_PI);
        plane.anchor = (cmb_pose){5e5, 5e6, cmb_random_uniform(&random, -1, 1)};
        cmb_point point = {5e5 + cmb_random_uniform(&random, -5e4, 5e4), 5e6 + 50 * i};
        EXPECT_NEAR(cmb_distance(cmb_project(&plane, cmb_unproject(&plane, point)), point), 0, 1e-6);
    }
}
