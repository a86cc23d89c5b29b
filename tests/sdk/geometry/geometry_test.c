#include "tests/support/test.h"

#include <camber/geometry.h>
#include <camber/path.h>
#include <camber/random.h>

static cmb_point ell[] = {{0, 0}, {4, 0}, {4, 1}, {1, 1}, {1, 3}, {0, 3}};
static const cmb_polygon concave = {ell, CMB_COUNT(ell)};

static cmb_pose any_pose(cmb_random *random)
{
    double x = cmb_random_uniform(random, -9, 9), y = cmb_random_uniform(random, -9, 9);
    return (cmb_pose){x, y, cmb_random_uniform(random, -9, 9)};
}

TEST(relative_undoes_compose)
{
    cmb_random random = {1};
    for (int i = 0; i < 1000; i++) {
        cmb_pose base = any_pose(&random), local = any_pose(&random);
        cmb_pose back = cmb_pose_relative(base, cmb_pose_compose(base, local));
        EXPECT_NEAR(cmb_distance(cmb_place(back), cmb_place(local)), 0, 1e-12);
        EXPECT_NEAR(cmb_wrap(back.yaw - local.yaw), 0, 1e-12);
    }
}

TEST(a_quarter_circle_ends_at_its_radius)
{
    cmb_pose end = cmb_pose_along_arc((cmb_pose){0}, 0.2, 2.5 * CMB_PI);
    EXPECT_NEAR(end.x, 5, 1e-12);
    EXPECT_NEAR(end.y, 5, 1e-12);
    EXPECT_NEAR(end.yaw, CMB_PI / 2, 1e-12);
    EXPECT_NEAR(cmb_pose_along_arc((cmb_pose){0}, 0, -3).x, -3, 0);
}

TEST(a_concave_polygon_holds_its_two_rectangles)
{
    cmb_random random = {2};
    EXPECT_NEAR(cmb_polygon_area(concave), 6, 0);
    for (int i = 0; i < 5000; i++) {
        cmb_point p = cmb_scale(cmb_place(any_pose(&random)), 0.5);
        EXPECT(cmb_polygon_contains(concave, p) ==
               (p.x > 0 && p.y > 0 && ((p.x < 4 && p.y < 1) || (p.x < 1 && p.y < 3))));
    }
}

TEST(a_box_in_the_notch_is_clear)
{
    cmb_point corners[4];
    cmb_box_corners((cmb_pose){2, 2, 0}, 0.25, 1, 1, corners);
    EXPECT_NEAR(cmb_polygons_distance(concave, (cmb_polygon){corners, 4}), 0.5, 1e-12);
    cmb_box_corners((cmb_pose){0.5, 0.5, 1}, 0.1, 0.1, 0.1, corners);
    EXPECT(cmb_polygons_meet(concave, (cmb_polygon){corners, 4}));
}

TEST(a_ray_stops_at_the_first_edge)
{
    EXPECT_NEAR(cmb_ray_distance(cmb_xy(3, 2), cmb_xy(-1, 0), concave), 2, 1e-12);
    EXPECT(isinf(cmb_ray_distance(cmb_xy(3, 2), cmb_xy(1, 0), concave)));
}

TEST(the_path_error_is_positive_to_the_left)
{
    cmb_waypoint north[] = {{.yaw = CMB_PI / 2}, {.y = 10, .yaw = CMB_PI / 2}};
    cmb_path_error error = cmb_path_error_at(&(cmb_path){.points = north, .count = 2}, (cmb_pose){-2, 4, 2});
    EXPECT_NEAR(error.lateral, 2, 1e-12);
    EXPECT_NEAR(error.heading, 2 - CMB_PI / 2, 1e-12);
}

TEST(random_numbers_are_the_published_sequence)
{
    cmb_random random = {1234567};
    EXPECT(cmb_random_bits(&random) == UINT64_C(6457827717110365317));
    double squares = 0;
    for (int i = 0; i < 100000; i++)
        squares += cmb_square(cmb_random_normal(&random, 2));
    EXPECT_NEAR(squares / 100000, 4, 0.06);
}
